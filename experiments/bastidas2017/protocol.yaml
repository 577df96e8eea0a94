title: a genetic algorithm on five points
citation: >-
  J. D. Bastidas-Rodríguez, G. Petrone, C. A. Ramos-Paja and G. Spagnuolo, A genetic algorithm for identifying the
  single diode model parameters of a photovoltaic panel, Mathematics and Computers in Simulation 131, 2017.
script: ../../reports/bastidas2017/report.py
order: 5

anchors:
  problem: &problem [dataset=sandia, objective=six_equation_cost, bounds=bastidas2017, budget=50000]
  noct: &noct [dataset.irradiance=800, dataset.temperature=47]
  # Table 1. The paper states no stopping rule, so this is MATLAB's: 50 generations without progress.
  ga: &ga
    - algorithm=ga
    - algorithm.population=20
    - algorithm.elites=15
    - algorithm.crossover_fraction=0.85
    - algorithm.selection=tournament
    - algorithm.crossover=intermediate
    - algorithm.mutation=adaptive_feasible
    - algorithm.seeded=true
    - algorithm.stall_generations=50
    - runs=20
  long_ga: &long_ga [*ga, algorithm.stall_generations=null]
  optimum: &optimum [algorithm=lshade, bounds.coordinates=log, runs=3]

sweeps:
  # Fig. 3. The elites of that study are not given; MATLAB's default of that time is 2.
  population:
    overrides: [*problem, *noct, *ga, algorithm.elites=2, runs=30]
    axes: {population: "algorithm.population=range(5,101,5)"}
    quick: {overrides: [runs=4], axes: {population: "algorithm.population=5,20,100"}}
  operators:
    overrides: [*problem, *noct, *ga]
    axes:
      elites: algorithm.elites=range(2,19,2)
      crossover: algorithm.crossover_fraction=0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9
    quick:
      overrides: [runs=4]
      axes: {elites: "algorithm.elites=2,10,18", crossover: "algorithm.crossover_fraction=0.1,0.5,0.9"}
  selection:
    overrides: [*problem, *noct, *ga]
    axes: {selection: "algorithm.selection=tournament,stochastic_uniform"}
  evolution:
    overrides: [*problem, *noct, trace_parameters=true]
    axes: {method: {PM: *ga, "PM, whole budget": *long_ga, optimum: *optimum}}
  # A sample of Fig. 4's other settings, under both stopping rules.
  other operators:
    overrides: [*problem, *noct]
    axes:
      method: {PM: *ga, "PM, whole budget": *long_ga}
      elites: algorithm.elites=2,10
      crossover: algorithm.crossover_fraction=0.1,0.5,0.9
  # Tables 3 and 4.
  estimates:
    overrides: *problem
    axes:
      condition:
        1000 W/m², 25 °C: [dataset.irradiance=1000]
        600 W/m², 25 °C: [dataset.irradiance=600]
        200 W/m², 25 °C: [dataset.irradiance=200]
        1000 W/m², 35 °C: [dataset.temperature=35]
        1000 W/m², 45 °C: [dataset.temperature=45]
        1000 W/m², 55 °C: [dataset.temperature=55]
      method: {PM: *ga, optimum: *optimum}
  # Table 5. The local methods start at the guess and draw nothing, so one run tells all.
  methods:
    overrides: *problem
    axes:
      temperature: dataset.temperature=25,45,65
      irradiance: dataset.irradiance=1000,700,400,100
      method:
        PM: *ga
        PM, whole budget: [*long_ga, runs=100]  # It ends so near unscaled QN that fewer runs cannot tell them apart.
        PM, 100 unseeded: [*long_ga, algorithm.population=100, algorithm.seeded=false]
        PM, 100 in the ranges: [*long_ga, algorithm.population=100, bounds.offer_guess=false]
        QN: [algorithm=quasi_newton, runs=1]
        QN, unscaled: [algorithm=quasi_newton, algorithm.scaled=false, algorithm.tolerance=1e-6, runs=1]
        TR: [algorithm=trust_region, runs=1]
        optimum: *optimum
  # Figs. 10–13.
  grid:
    overrides: *problem
    axes:
      irradiance: dataset.irradiance=1000,800,600,400,200
      temperature: dataset.temperature=20,30,40,50,60
      method: {PM: *ga, optimum: *optimum}
    quick: {axes: {irradiance: "dataset.irradiance=1000,200", temperature: "dataset.temperature=20,60"}}
  # Five points of every 30th outdoor curve, with the temperature coefficients that its source states.
  measured:
    overrides: [*problem, dataset=mitsubishi, dataset.five_points=true, dataset.alpha_isc=0.0054, dataset.beta_voc=-0.0774]
    axes:
      curve: dataset.curve=range(15,570,30)
      method: {PM: *ga, optimum: *optimum}
    quick: {axes: {curve: "dataset.curve=range(15,570,180)"}}
