title: the artificial hummingbird algorithm, and translation to other conditions
citation: >-
  Z. Li, J. Hu, Y. Han, H. Li, J. Wang and P. D. Lund, Parameter identification and generality analysis of
  photovoltaic module dual-diode model based on artificial hummingbird algorithm, Clean Energy 7, 2023 (CC BY 4.0).
script: ../../reports/li2023/report.py
order: 2

data:
  xsi12922: The module's curve at 1012.7 W/m² and 24.9 °C, which the authors publish in their supplement.
  xsi12922_conditions: Its curves for Tables 4–6, with columns of irradiance and temperature.
  conditions: Any module's curves or key points at many conditions, to test the ideality correction on.

anchors:
  # The paper gives each algorithm 400 members and 800 iterations. A budget here is the 400 first
  # evaluations and 800 iterations' worth; simulated annealing has no members, and gets the usual one.
  algorithms: &algorithms
    SCA: [algorithm=sca, algorithm.population=400]
    PSO: [algorithm=pso, algorithm.population=400]
    GWO: [algorithm=gwo, algorithm.population=400]
    SSA: [algorithm=sparrow, algorithm.population=400, budget=336400]
    AVOA: [algorithm=avoa, algorithm.population=400]
    SS: [algorithm=salp, algorithm.population=400]
    MVO: [algorithm=mvo, algorithm.population=400]
    SA: [algorithm=sa]
    MFO: [algorithm=mfo, algorithm.population=400]
    GTO: [algorithm=gto, algorithm.population=400, budget=640400]
    POA: [algorithm=poa, algorithm.population=400, budget=640400]
    CSA: [algorithm=chameleon, algorithm.population=400]
    NGO: [algorithm=ngo, algorithm.population=400, budget=640400]
    FDA: [algorithm=fda, algorithm.population=400, algorithm.neighbours=1, budget=640400]
    IGWO: [algorithm=igwo, algorithm.population=400, budget=640400]
    WSO: [algorithm=wso, algorithm.population=400]
    AHA: [algorithm=aha, algorithm.population=400, budget=320401]
  cell: &cell [dataset.per_cell=true, model=double_diode, bounds=li2023, budget=320400]

sweeps:
  # The paper shows one run of each algorithm. Only its own terms are tested, so they get most of the runs.
  comparison:
    overrides: [dataset=xsi12922, "dataset.path={xsi12922}", *cell, runs=5]
    axes:
      algorithm: *algorithms
      terms:
        equal iterations: [bounds.coordinates=raw, runs=20]
        only the budget: &budget [bounds.coordinates=raw, budget=320400]
        only the coordinates: &coordinates [bounds.coordinates=log]
        equal evaluations: [bounds.coordinates=log, budget=320400]
    quick: {overrides: [runs=3], budget_factor: 0.05, axes: {terms: {equal iterations: &papers_terms [bounds.coordinates=raw],
            only the budget: *budget, only the coordinates: *coordinates}}}
  measured:
    # These modules give up to 9 A, which is above the 6 A of Table 2.
    overrides: [*cell, "bounds.photocurrent=[0,10]", runs=3]
    axes:
      curve:
        # The coolest outdoor curve within 1 W/m² of 1000 W/m².
        Mitsubishi: &mitsubishi [dataset=mitsubishi, dataset.curve=420]
        72 cells: [dataset=module72]
      algorithm: *algorithms
      terms:
        equal iterations: [bounds.coordinates=raw, runs=10]
        only the budget: *budget
        only the coordinates: *coordinates
    quick:
      overrides: [runs=3]
      budget_factor: 0.05
      axes: {curve: {Mitsubishi: *mitsubishi}, terms: {equal iterations: *papers_terms}}
