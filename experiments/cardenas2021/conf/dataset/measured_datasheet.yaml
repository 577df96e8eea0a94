# A datasheet made of a bundled module's measured key points: dataset.module=mitsubishi, or one of nrel_matrix.
_target_: pvbench.experiments.cardenas2021.measured.measured_datasheet
name: measured_datasheet
module: mitsubishi
