title: adaptive differential evolution (DET)
citation: >-
  C. Chellaswamy and R. Ramesh, Parameter extraction of solar cell models based on adaptive differential
  evolution algorithm, Renewable Energy 97, 2016.
script: ../../reports/chellaswamy2016/report.py
order: 1

data:
  sm55: The SM55 module's curves of Figs. 14–15, with a column of irradiance.
  sm55_array: Those of its 2 × 3 array, Fig. 16.
  kc200gt: The KC200GT module's curves of Figs. 14–15.
  kc200gt_array: Those of its 2 × 3 array, Fig. 16.

anchors:
  problems: &problems
    single diode: [dataset=rtc_france, model=single_diode]
    double diode: [dataset=rtc_france, model=double_diode]
    module: [dataset=pwp201, model=single_diode]
  # The paper states no limits. Those of I0 and the resistances are the usual ones of its other module, PWP201.
  module_limits: &module_limits [bounds=custom, "bounds.ideality=[0.8,2]", "bounds.saturation_current=[0,5e-5]",
                                 "bounds.resistance_series=[0,2]", "bounds.resistance_shunt=[0,2000]"]

sweeps:
  # The paper states no limits, and settings only for DET: 150 members and 500 generations. Every algorithm
  # gets that many evaluations.
  comparison:
    overrides: [bounds=literature, runs=100, budget=75150]
    axes:
      problem: *problems
      algorithm:
        CPSO: [algorithm=cpso]
        GA: [algorithm=ga]
        HSA: [algorithm=hs]
        ABSO: [algorithm=abso]
        SA: [algorithm=sa]
        PS: [algorithm=pattern_search]
        DET: [algorithm=det, algorithm.population=150]
    # With a smaller budget DET would stop before it converges, and its claims would fail for that reason alone.
    quick: {overrides: [runs=6]}

  # Other reasonable choices where the sources leave a setting open.
  readings:
    overrides: [bounds=literature, runs=40, budget=75150]
    axes:
      problem: *problems
      reading:
        DET, RC from 0.5: [algorithm=det, algorithm.first_crossover=0.5]
        DET, RC from 0.5, B = 0.2: [algorithm=det, algorithm.first_crossover=0.5, algorithm.crossover_weight=0.2]
        CPSO, shrinking box: [algorithm=cpso, algorithm.version=shrinking_box]
        ABSO, whole bee put back: [algorithm=abso, algorithm.boundary=point]
    quick: {overrides: [runs=6]}

  modules:
    overrides: [algorithm=det, runs=10, budget=75150, *module_limits]
    axes:
      case:
        SM55, single diode: [dataset=sm55_curve, "dataset.path={sm55}"]
        KC200GT, single diode: [dataset=kc200gt_curve, "dataset.path={kc200gt}"]
        SM55, double diode: [dataset=sm55_curve, "dataset.path={sm55}", model=double_diode]
        KC200GT, double diode: [dataset=kc200gt_curve, "dataset.path={kc200gt}", model=double_diode]
        SM55, array: [dataset=sm55_curve, "dataset.path={sm55_array}", dataset.series=2, dataset.parallel=3]
        KC200GT, array: [dataset=kc200gt_curve, "dataset.path={kc200gt_array}", dataset.series=2, dataset.parallel=3]
      irradiance: dataset.irradiance=1000,800,600,400,200
    quick: {overrides: [runs=2], budget_factor: 0.2, axes: {irradiance: "dataset.irradiance=1000,200"}}

  # The outdoor curves nearest to the paper's five irradiances, and the one curve of another module.
  measured:
    overrides: [algorithm=det, runs=10, budget=75150, *module_limits]
    axes:
      curve:
        Mitsubishi, 1000 W/m²: &bright [dataset=mitsubishi, dataset.curve=433]
        Mitsubishi, 800 W/m²: [dataset=mitsubishi, dataset.curve=298]
        Mitsubishi, 600 W/m²: [dataset=mitsubishi, dataset.curve=174]
        Mitsubishi, 400 W/m²: [dataset=mitsubishi, dataset.curve=104]
        Mitsubishi, 200 W/m²: &dim [dataset=mitsubishi, dataset.curve=19]
        72-cell module: &other [dataset=module72]
      reading:
        DET: []
        DET, RC from 0.5: [algorithm.first_crossover=0.5]
        DET, two diodes: [model=double_diode]
    quick:
      overrides: [runs=2]
      budget_factor: 0.2
      axes:
        curve: {"Mitsubishi, 1000 W/m²": *bright, "Mitsubishi, 200 W/m²": *dim, 72-cell module: *other}
