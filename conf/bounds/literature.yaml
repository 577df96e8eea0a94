# The limits that papers use for the dataset.
name: literature
coordinates: raw
