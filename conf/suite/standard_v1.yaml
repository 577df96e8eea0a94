# 48 problems, each on a curve of its own: 24 measured and 24 synthetic. Version 1, frozen.
# docs/suites.md gives the rule that chose them.
name: standard
version: 1
scoring: anytime
superseded: >-
  Its score comes mostly from fits several times worse than the best, its one box favours some optimisers, and all its
  problems share their random numbers, so its tests find differences too often.
overrides: [bounds=standard, budget=20000, runs=15, seed=0, seed_per_problem=false]
problems:
  rtc_france:
    device: rtc_france
    overrides: [dataset=rtc_france, model=single_diode, objective=residual_rmse]
  pwp201:
    device: pwp201
    overrides: [dataset=pwp201, model=single_diode, objective=current_rmse]
  module72:
    device: module72
    overrides: [dataset=module72, model=double_diode, objective=residual_rmse]
  mitsubishi_33:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=33, model=double_diode, objective=current_rmse]
  mitsubishi_97:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=97, model=triple_diode, objective=residual_rmse]
  mitsubishi_161:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=161, model=triple_diode, objective=current_rmse]
  mitsubishi_226:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=226, model=single_diode, objective=residual_rmse]
  mitsubishi_290:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=290, model=single_diode, objective=current_rmse]
  mitsubishi_354:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=354, model=double_diode, objective=residual_rmse]
  mitsubishi_419:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=419, model=double_diode, objective=current_rmse]
  mitsubishi_483:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=483, model=triple_diode, objective=residual_rmse]
  mitsubishi_547:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=547, model=triple_diode, objective=current_rmse]
  thin_film_temperatures_143:
    device: empa F
    overrides: [dataset=thin_film_temperatures, dataset.kelvin=143, model=single_diode, objective=residual_rmse]
  thin_film_temperatures_183:
    device: empa F
    overrides: [dataset=thin_film_temperatures, dataset.kelvin=183, model=single_diode, objective=current_rmse]
  thin_film_temperatures_243:
    device: empa F
    overrides: [dataset=thin_film_temperatures, dataset.kelvin=243, model=double_diode, objective=residual_rmse]
  thin_film_temperatures_283:
    device: empa F
    overrides: [dataset=thin_film_temperatures, dataset.kelvin=283, model=double_diode, objective=current_rmse]
  thin_film_cells_1:
    device: empa A
    overrides: [dataset=thin_film_cells, dataset.curve=1, model=triple_diode, objective=residual_rmse]
  thin_film_cells_2:
    device: empa A
    overrides: [dataset=thin_film_cells, dataset.curve=2, model=triple_diode, objective=current_rmse]
  thin_film_cells_3:
    device: empa B_3LayerMo
    overrides: [dataset=thin_film_cells, dataset.curve=3, model=single_diode, objective=residual_rmse]
  thin_film_cells_20:
    device: empa B_3LayerMo
    overrides: [dataset=thin_film_cells, dataset.curve=20, model=single_diode, objective=current_rmse]
  thin_film_cells_21:
    device: empa B_5LayerMo
    overrides: [dataset=thin_film_cells, dataset.curve=21, model=double_diode, objective=residual_rmse]
  thin_film_cells_38:
    device: empa B_5LayerMo
    overrides: [dataset=thin_film_cells, dataset.curve=38, model=double_diode, objective=current_rmse]
  thin_film_cells_39:
    device: empa C
    overrides: [dataset=thin_film_cells, dataset.curve=39, model=triple_diode, objective=residual_rmse]
  thin_film_cells_47:
    device: empa C
    overrides: [dataset=thin_film_cells, dataset.curve=47, model=triple_diode, objective=current_rmse]
  synthetic_mono_si_1:
    [dataset=synthetic, dataset.technology=mono_si, dataset.diodes=1, model=single_diode, objective=current_rmse]
  synthetic_mono_si_2:
    [dataset=synthetic, dataset.technology=mono_si, dataset.diodes=2, model=double_diode, objective=residual_rmse]
  synthetic_mono_si_3:
    [dataset=synthetic, dataset.technology=mono_si, dataset.diodes=3, model=triple_diode, objective=current_rmse]
  synthetic_multi_si_1:
    [dataset=synthetic, dataset.technology=multi_si, dataset.diodes=1, model=single_diode, objective=residual_rmse]
  synthetic_multi_si_2:
    [dataset=synthetic, dataset.technology=multi_si, dataset.diodes=2, model=double_diode, objective=current_rmse]
  synthetic_multi_si_3:
    [dataset=synthetic, dataset.technology=multi_si, dataset.diodes=3, model=triple_diode, objective=residual_rmse]
  synthetic_heterojunction_1:
    [dataset=synthetic, dataset.technology=heterojunction, dataset.diodes=1, model=single_diode, objective=current_rmse]
  synthetic_heterojunction_2:
    [dataset=synthetic, dataset.technology=heterojunction, dataset.diodes=2, model=double_diode, objective=residual_rmse]
  synthetic_heterojunction_3:
    [dataset=synthetic, dataset.technology=heterojunction, dataset.diodes=3, model=triple_diode, objective=current_rmse]
  synthetic_cdte_1:
    [dataset=synthetic, dataset.technology=cdte, dataset.diodes=1, model=single_diode, objective=residual_rmse]
  synthetic_cdte_2:
    [dataset=synthetic, dataset.technology=cdte, dataset.diodes=2, model=double_diode, objective=current_rmse]
  synthetic_cdte_3:
    [dataset=synthetic, dataset.technology=cdte, dataset.diodes=3, model=triple_diode, objective=residual_rmse]
  synthetic_cigs_1:
    [dataset=synthetic, dataset.technology=cigs, dataset.diodes=1, model=single_diode, objective=current_rmse]
  synthetic_cigs_2:
    [dataset=synthetic, dataset.technology=cigs, dataset.diodes=2, model=double_diode, objective=residual_rmse]
  synthetic_cigs_3:
    [dataset=synthetic, dataset.technology=cigs, dataset.diodes=3, model=triple_diode, objective=current_rmse]
  synthetic_amorphous_si_1:
    [dataset=synthetic, dataset.technology=amorphous_si, dataset.diodes=1, model=single_diode, objective=residual_rmse]
  synthetic_amorphous_si_2:
    [dataset=synthetic, dataset.technology=amorphous_si, dataset.diodes=2, model=double_diode, objective=current_rmse]
  synthetic_amorphous_si_3:
    [dataset=synthetic, dataset.technology=amorphous_si, dataset.diodes=3, model=triple_diode, objective=residual_rmse]
  synthetic_perovskite_1:
    [dataset=synthetic, dataset.technology=perovskite, dataset.diodes=1, model=single_diode, objective=current_rmse]
  synthetic_perovskite_2:
    [dataset=synthetic, dataset.technology=perovskite, dataset.diodes=2, model=double_diode, objective=residual_rmse]
  synthetic_perovskite_3:
    [dataset=synthetic, dataset.technology=perovskite, dataset.diodes=3, model=triple_diode, objective=current_rmse]
  synthetic_gaas_1:
    [dataset=synthetic, dataset.technology=gaas, dataset.diodes=1, model=single_diode, objective=residual_rmse]
  synthetic_gaas_2:
    [dataset=synthetic, dataset.technology=gaas, dataset.diodes=2, model=double_diode, objective=current_rmse]
  synthetic_gaas_3:
    [dataset=synthetic, dataset.technology=gaas, dataset.diodes=3, model=triple_diode, objective=residual_rmse]
