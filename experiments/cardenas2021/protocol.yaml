title: differential evolution with adaptive boundaries, from a datasheet
citation: >-
  C. Cárdenas-Bravo, R. Barraza, A. Sánchez-Squella, P. Valdivia-Lefort and F. Castillo-Burns, Estimation of
  single-diode photovoltaic model using the differential evolution algorithm with adaptive boundaries,
  Energies 14, 3925, 2021 (CC BY 4.0).
script: ../../reports/cardenas2021/report.py
order: 4

anchors:
  # One execution is 15 rounds of 9 runs, each of 30 members and 6 generations: 28,350 evaluations.
  problem: &problem [model=three_unknowns, objective=stc_noct_error, bounds=cardenas2021, budget=28350]
  methods: &methods
    Proposed: [algorithm=de_adaptive_bounds]
    Classic: [algorithm=de_adaptive_bounds, algorithm.adapt=false]
    Best inside the limits: [algorithm=lshade, runs=3]
    Best with wider limits: [algorithm=lshade, runs=3, bounds=derived]

sweeps:
  kc200gt:
    overrides: [*problem, dataset=kc200gt, runs=30]
    axes:
      method:
        <<: *methods
        Textbook DE: [algorithm=de, algorithm.population=30, algorithm.mutation=0.4, algorithm.crossover=0.4]
    quick: {overrides: [runs=6]}
  phi:
    overrides: [*problem, dataset=kc200gt, algorithm=de_adaptive_bounds, runs=100]
    axes: {phi: "bounds.phi=0.001,0.003,0.01,0.03,0.1,0.3,0.5,1,1.5,2,3,5,10,20"}
    quick: {overrides: [runs=4], axes: {phi: "bounds.phi=0.001,0.1,1,2,5,20"}}
  # The paper keeps the best of three executions.
  modules:
    overrides: [*problem, dataset=cardenas2021, runs=3]
    axes: {module: "dataset.module=range(1,101)", method: *methods}
    quick: {axes: {module: "dataset.module=range(5,101,15)"}}
  # Table A1 gives no NOCT temperatures. The sweep above assumes 45 °C.
  noct:
    overrides: [*problem, dataset=cardenas2021, algorithm=de_adaptive_bounds, runs=3]
    axes: {noct: "dataset.noct_temperature=43,47", module: "dataset.module=range(1,101)"}
    quick: {axes: {module: "dataset.module=range(5,101,15)"}}
  measured:
    overrides: [*problem, dataset=measured_datasheet, algorithm=de_adaptive_bounds, runs=3]
    axes:
      module: "dataset.module=mitsubishi,xSi11246,xSi12922,mSi0166,mSi0188,mSi0247,mSi0251,mSi460A8,mSi460BB,HIT05662,\
        HIT05667,CdTe75638,CdTe75669,CIGS1-001,CIGS8-001,CIGS39013,CIGS39017,aSiTandem72-46,aSiTandem90-31,\
        aSiTriple28324,aSiTriple28325"
    quick: {axes: {module: "dataset.module=mitsubishi,xSi12922,CdTe75638"}}
