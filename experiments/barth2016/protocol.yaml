title: cuckoo search, and one model for all temperatures
citation: >-
  N. Barth, R. Jovanovic, S. Ahzi and M. A. Khaleel, PV panel single and double diode models: optimization of the
  parameters and temperature dependence, Solar Energy Materials and Solar Cells 148, 2016.
script: ../../reports/barth2016/report.py
order: 3

data:
  bp350u: >-
    The panel's fitting points at 0, 25, 50 and 75 °C, with columns curve and temperature. The authors publish
    them in Online Resource 2.
  bp350u_check: Its check points, likewise.

anchors:
  # Section 3.2.
  pso: &pso [algorithm=pso, algorithm.inertia=0.4, algorithm.cognitive=2, algorithm.social=1,
             algorithm.initial_speed=0.25, algorithm.boundary=reflect]
  cs: &cs [algorithm=cs, algorithm.population=25, algorithm.discovery=0.25]
  cs_nms: &cs_nms [algorithm=cs_nms, algorithm.population=20, algorithm.discovery=0.25]
  five_parameters: &five_parameters
    PSO: [*pso, algorithm.population=50]
    GA: [algorithm=ga, algorithm.population=100, algorithm.elites=2]
    CS: *cs
    CS-NMS: *cs_nms
  more_parameters: &more_parameters
    PSO: [*pso, algorithm.population=200]
    GA: [algorithm=ga, algorithm.population=200, algorithm.elites=4]
    CS: *cs
    CS-NMS: *cs_nms
  cell: &cell [dataset=bp350u, "dataset.path={bp350u}", dataset.per_cell=true, bounds=barth2016, runs=20]
  quick: &quick {overrides: [runs=4], budget_factor: 0.25}
  temperatures: &temperatures "dataset.temperature=0,25,50,75"
  thermal_models: &thermal_models {one diode: [model=single_diode_thermal], two diodes: [model=double_diode_thermal]}
  quick_at_0: &quick_at_0 {overrides: [runs=4], budget_factor: 0.25, axes: {temperature: {"0": [dataset.temperature=0]}}}
  grid: &grid objective=pvbench.experiments.barth2016.grid.current_mae_on_grid

sweeps:
  one diode:
    overrides: [*cell, model=single_diode, objective=current_mae, budget=10000]
    axes: {temperature: *temperatures, algorithm: *five_parameters}
    quick: *quick
  two diodes:
    overrides: [*cell, model=double_diode, objective=current_mae, budget=20000]
    axes: {temperature: *temperatures, algorithm: *more_parameters}
    quick: *quick
  thermal:
    overrides: [*cell, dataset.temperature=all, objective=current_mae, budget=20000]
    axes:
      model: *thermal_models
      algorithm: *more_parameters
    quick: *quick
  # Appendix A and footnote 1, under its own objective and under eq. 10.
  appendix:
    overrides: [*cell, *pso, dataset.five_points=true, model=two_resistances, algorithm.population=50, budget=50000]
    axes: {objective: {eq. A.4: [objective=three_point_cost], eq. 10: [objective=key_point_error]}}
    quick: *quick

  # The comparison again, with the current on the paper's grid.
  one diode on the grid:
    overrides: [*cell, model=single_diode, *grid, budget=10000]
    axes: {temperature: *temperatures, algorithm: *five_parameters}
    quick: *quick_at_0
  two diodes on the grid:
    overrides: [*cell, model=double_diode, *grid, budget=20000]
    axes: {temperature: *temperatures, algorithm: *more_parameters}
    quick: *quick_at_0
  thermal on the grid:
    overrides: [*cell, dataset.temperature=all, *grid, budget=20000]
    axes: {model: *thermal_models, algorithm: *more_parameters}
    quick: {overrides: [runs=4], budget_factor: 0.25, axes: {model: {one diode: [model=single_diode_thermal]}}}
  # The authors tuned their GA, and ours is far behind it with two diodes. These are other readings of its mutation.
  mutation:
    overrides: [*cell, model=double_diode, objective=current_mae, budget=20000,
                algorithm=ga, algorithm.population=200, algorithm.elites=4]
    axes:
      temperature: *temperatures
      mutation:
        uniform at 0.1: [algorithm.mutation_rate=0.1]
        adaptive: [algorithm.mutation=adaptive_feasible]
    quick: *quick_at_0
  # Eq. 18 and 20 make the ideality rise with temperature, while that of Table 2 mostly falls.
  free exponent:
    overrides: [*cell, *cs_nms, dataset.temperature=all, objective=current_mae, budget=20000,
                "bounds.ideality_exponent=[-1.5,1.5]"]
    axes: {model: *thermal_models}
    quick: *quick
  # The coolest outdoor curve within 1 W/m² of 1000 W/m². Its 7.8 A are above the paper's limits.
  measured:
    overrides: [dataset=mitsubishi, dataset.curve=420, dataset.per_cell=true, bounds=barth2016,
                "bounds.photocurrent=[5,10]", objective=current_mae, model=double_diode, budget=20000, runs=20]
    axes: {algorithm: *more_parameters}
    quick: *quick
