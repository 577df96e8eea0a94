# A module from your own table of datasheets: dataset.path=... dataset.module=NAME
_target_: pvbench.data.files.datasheet_file
name: datasheet_file
path: null
module: null  # its name, or its row number from 1
noct_temperature: null  # °C, where the table has none; 45 is assumed otherwise
cells: null  # in series, where the table has none

# The reader finds these from the file, and names the one it needs where the file is ambiguous.
alpha_isc: null  # A/K, or with a unit
beta_voc: null  # V/K, or with a unit
table: null  # a sheet, by name or number
alpha_unit: null
beta_unit: null
encoding: null
separator: null
decimal: null
