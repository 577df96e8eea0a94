# The Kyocera KC200GT datasheet, at STC and NOCT.
_target_: pvbench.experiments.cardenas2021.data.kc200gt
name: kc200gt
