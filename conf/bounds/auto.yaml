# The literature's limits where the dataset has them, else derived ones.
name: auto
coordinates: null
