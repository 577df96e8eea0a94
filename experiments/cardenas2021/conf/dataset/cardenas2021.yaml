# One of the 100 datasheets of Cárdenas-Bravo 2021, at STC and NOCT: dataset.module=1 to 100.
_target_: pvbench.experiments.cardenas2021.data.cardenas2021
name: cardenas2021
module: 1 # its number or name
noct_temperature: 45.0 # °C; assumed, since the paper gives none
