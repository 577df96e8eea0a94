# Synthetic: a seeded, noisy curve with known parameters, for one of eight technologies.
_target_: pvbench.data.synthetic.synthetic
name: synthetic
technology: mono_si # or multi_si, heterojunction, cdte, cigs, amorphous_si, perovskite, gaas
diodes: 1
seed: 0
