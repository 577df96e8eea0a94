# Limits that follow from the data alone.
name: derived
coordinates: log
