title: a leakage term for the one-diode model
citation: An example, not a real paper. The curve is measured, but the values in table1.csv are made up.

sweeps:
  fits:
    overrides: [dataset=rtc_france, algorithm=lshade, runs=20, budget=30000]
    axes:
      model:
        one diode: [model=single_diode]
        leaky: [model=mine.leaky, "bounds.leak=[0,0.1]"]
    quick: {overrides: [runs=3]}
