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

sweeps:
  # The paper states no limits, and settings only for DET: 150 members and 500 generations. Every algorithm
  # gets that many evaluations.
  comparison:
    overrides: [bounds=literature, runs=100, budget=75150]
    axes:
      problem:
        single diode: [dataset=rtc_france, model=single_diode]
        double diode: [dataset=rtc_france, model=double_diode]
        module: [dataset=pwp201, model=single_diode]
      algorithm:
        CPSO: [algorithm=cpso]
        GA: [algorithm=ga]
        HSA: [algorithm=hs]
        ABSO: [algorithm=abso]
        SA: [algorithm=sa]
        PS: [algorithm=pattern_search]
        DET: [algorithm=det, algorithm.population=150]
    quick: {overrides: [runs=6], budget_factor: 0.2}

  modules:
    # The resistances' limits are those of the paper's other module, PWP201.
    overrides: [algorithm=det, runs=10, budget=75150, bounds=custom, "bounds.ideality=[0.8,2]",
                "bounds.resistance_series=[0,2]", "bounds.resistance_shunt=[0,2000]"]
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
