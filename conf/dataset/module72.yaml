# Crystalline silicon module of 72 cells, 181 measured points (Intelligent Measurement Systems).
_target_: pvbench.data.measured_modules.module72
name: module72
temperature: 25.0  # °C
