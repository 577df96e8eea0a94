# Outdoor curves of a Mitsubishi module of 36 cells, at many conditions (Sandia): dataset.curve=N or all.
_target_: pvbench.data.measured_modules.mitsubishi
name: mitsubishi
curve: 1  # its number, from 1 by rising irradiance, or all
