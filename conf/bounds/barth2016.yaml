# Eq. 14 to 20 of Barth 2016, scaled from a cell to the device.
name: barth2016
coordinates: raw
