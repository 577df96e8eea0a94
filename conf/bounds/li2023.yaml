# Table 2 of Li 2023, for two diodes, scaled from a cell to the device.
name: li2023
coordinates: raw
