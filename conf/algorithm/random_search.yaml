# Independent uniform points: the floor that every optimiser should beat.
_target_: pvbench.algorithms.RandomSearch
