# Your own I-V curve, from a text file or a workbook: dataset.path=... dataset.cells=... dataset.temperature=...
_target_: pvbench.data.files.file
name: file
path: null
cells: null  # in series
temperature: null  # of the cells, °C
strings: null  # in parallel
irradiance: null  # W/m²
curve: null  # which of the file's curves, or all

# The reader finds these from the file, and names the one it needs where the file is ambiguous.
area: null  # cm²
voltage_column: null
current_column: null
curve_column: null
irradiance_column: null
temperature_column: null
table: null  # a sheet, a variable, or a number from 1
voltage_unit: null
current_unit: null
sweep: null  # forward or reverse
min_voltage: null  # V
max_voltage: null  # V
power_quadrant: null  # true keeps only the points from 0 V to Voc
encoding: null
separator: null
decimal: null
