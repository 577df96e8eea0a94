# 96 problems: 24 measured and 24 synthetic curves, each in two boxes that the seed draws. Version 2, frozen.
# docs/suites.md gives the rules.
name: standard
version: 2
overrides: [budget=50000, runs=1, seed=0, seed_per_problem=true, stop_gap=1e-4]
problems:
  rtc_france raw:
    device: rtc_france
    overrides: [dataset=rtc_france, model=single_diode, objective=residual_rmse, bounds=drawn_raw]
  rtc_france wide:
    device: rtc_france
    overrides: [dataset=rtc_france, model=single_diode, objective=residual_rmse, bounds=drawn_wide]
  pwp201 raw:
    device: pwp201
    overrides: [dataset=pwp201, model=single_diode, objective=current_rmse, bounds=drawn_raw]
  pwp201 wide:
    device: pwp201
    overrides: [dataset=pwp201, model=single_diode, objective=current_rmse, bounds=drawn_wide]
  module72 raw:
    device: module72
    overrides: [dataset=module72, model=double_diode, objective=residual_rmse, bounds=drawn_raw]
  module72 wide:
    device: module72
    overrides: [dataset=module72, model=double_diode, objective=residual_rmse, bounds=drawn_wide]
  mitsubishi_33 raw:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=33, model=double_diode, objective=current_rmse, bounds=drawn_raw]
  mitsubishi_33 wide:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=33, model=double_diode, objective=current_rmse, bounds=drawn_wide]
  mitsubishi_97 raw:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=97, model=triple_diode, objective=residual_rmse, bounds=drawn_raw]
  mitsubishi_97 wide:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=97, model=triple_diode, objective=residual_rmse, bounds=drawn_wide]
  mitsubishi_161 raw:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=161, model=triple_diode, objective=current_rmse, bounds=drawn_raw]
  mitsubishi_161 wide:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=161, model=triple_diode, objective=current_rmse, bounds=drawn_wide]
  mitsubishi_226 raw:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=226, model=single_diode, objective=residual_rmse, bounds=drawn_raw]
  mitsubishi_226 wide:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=226, model=single_diode, objective=residual_rmse, bounds=drawn_wide]
  mitsubishi_290 raw:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=290, model=single_diode, objective=current_rmse, bounds=drawn_raw]
  mitsubishi_290 wide:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=290, model=single_diode, objective=current_rmse, bounds=drawn_wide]
  mitsubishi_354 raw:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=354, model=double_diode, objective=residual_rmse, bounds=drawn_raw]
  mitsubishi_354 wide:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=354, model=double_diode, objective=residual_rmse, bounds=drawn_wide]
  mitsubishi_419 raw:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=419, model=double_diode, objective=current_rmse, bounds=drawn_raw]
  mitsubishi_419 wide:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=419, model=double_diode, objective=current_rmse, bounds=drawn_wide]
  mitsubishi_483 raw:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=483, model=triple_diode, objective=residual_rmse, bounds=drawn_raw]
  mitsubishi_483 wide:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=483, model=triple_diode, objective=residual_rmse, bounds=drawn_wide]
  mitsubishi_547 raw:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=547, model=triple_diode, objective=current_rmse, bounds=drawn_raw]
  mitsubishi_547 wide:
    device: mitsubishi
    overrides: [dataset=mitsubishi, dataset.curve=547, model=triple_diode, objective=current_rmse, bounds=drawn_wide]
  thin_film_temperatures_143 raw:
    device: empa F
    overrides: [dataset=thin_film_temperatures, dataset.kelvin=143, model=single_diode, objective=residual_rmse, bounds=drawn_raw]
  thin_film_temperatures_143 wide:
    device: empa F
    overrides: [dataset=thin_film_temperatures, dataset.kelvin=143, model=single_diode, objective=residual_rmse, bounds=drawn_wide]
  thin_film_temperatures_183 raw:
    device: empa F
    overrides: [dataset=thin_film_temperatures, dataset.kelvin=183, model=single_diode, objective=current_rmse, bounds=drawn_raw]
  thin_film_temperatures_183 wide:
    device: empa F
    overrides: [dataset=thin_film_temperatures, dataset.kelvin=183, model=single_diode, objective=current_rmse, bounds=drawn_wide]
  thin_film_temperatures_243 raw:
    device: empa F
    overrides: [dataset=thin_film_temperatures, dataset.kelvin=243, model=double_diode, objective=residual_rmse, bounds=drawn_raw]
  thin_film_temperatures_243 wide:
    device: empa F
    overrides: [dataset=thin_film_temperatures, dataset.kelvin=243, model=double_diode, objective=residual_rmse, bounds=drawn_wide]
  thin_film_temperatures_283 raw:
    device: empa F
    overrides: [dataset=thin_film_temperatures, dataset.kelvin=283, model=double_diode, objective=current_rmse, bounds=drawn_raw]
  thin_film_temperatures_283 wide:
    device: empa F
    overrides: [dataset=thin_film_temperatures, dataset.kelvin=283, model=double_diode, objective=current_rmse, bounds=drawn_wide]
  thin_film_cells_1 raw:
    device: empa A
    overrides: [dataset=thin_film_cells, dataset.curve=1, model=triple_diode, objective=residual_rmse, bounds=drawn_raw]
  thin_film_cells_1 wide:
    device: empa A
    overrides: [dataset=thin_film_cells, dataset.curve=1, model=triple_diode, objective=residual_rmse, bounds=drawn_wide]
  thin_film_cells_2 raw:
    device: empa A
    overrides: [dataset=thin_film_cells, dataset.curve=2, model=triple_diode, objective=current_rmse, bounds=drawn_raw]
  thin_film_cells_2 wide:
    device: empa A
    overrides: [dataset=thin_film_cells, dataset.curve=2, model=triple_diode, objective=current_rmse, bounds=drawn_wide]
  thin_film_cells_3 raw:
    device: empa B_3LayerMo
    overrides: [dataset=thin_film_cells, dataset.curve=3, model=single_diode, objective=residual_rmse, bounds=drawn_raw]
  thin_film_cells_3 wide:
    device: empa B_3LayerMo
    overrides: [dataset=thin_film_cells, dataset.curve=3, model=single_diode, objective=residual_rmse, bounds=drawn_wide]
  thin_film_cells_20 raw:
    device: empa B_3LayerMo
    overrides: [dataset=thin_film_cells, dataset.curve=20, model=single_diode, objective=current_rmse, bounds=drawn_raw]
  thin_film_cells_20 wide:
    device: empa B_3LayerMo
    overrides: [dataset=thin_film_cells, dataset.curve=20, model=single_diode, objective=current_rmse, bounds=drawn_wide]
  thin_film_cells_21 raw:
    device: empa B_5LayerMo
    overrides: [dataset=thin_film_cells, dataset.curve=21, model=double_diode, objective=residual_rmse, bounds=drawn_raw]
  thin_film_cells_21 wide:
    device: empa B_5LayerMo
    overrides: [dataset=thin_film_cells, dataset.curve=21, model=double_diode, objective=residual_rmse, bounds=drawn_wide]
  thin_film_cells_38 raw:
    device: empa B_5LayerMo
    overrides: [dataset=thin_film_cells, dataset.curve=38, model=double_diode, objective=current_rmse, bounds=drawn_raw]
  thin_film_cells_38 wide:
    device: empa B_5LayerMo
    overrides: [dataset=thin_film_cells, dataset.curve=38, model=double_diode, objective=current_rmse, bounds=drawn_wide]
  thin_film_cells_39 raw:
    device: empa C
    overrides: [dataset=thin_film_cells, dataset.curve=39, model=triple_diode, objective=residual_rmse, bounds=drawn_raw]
  thin_film_cells_39 wide:
    device: empa C
    overrides: [dataset=thin_film_cells, dataset.curve=39, model=triple_diode, objective=residual_rmse, bounds=drawn_wide]
  thin_film_cells_47 raw:
    device: empa C
    overrides: [dataset=thin_film_cells, dataset.curve=47, model=triple_diode, objective=current_rmse, bounds=drawn_raw]
  thin_film_cells_47 wide:
    device: empa C
    overrides: [dataset=thin_film_cells, dataset.curve=47, model=triple_diode, objective=current_rmse, bounds=drawn_wide]
  synthetic_mono_si_1 raw:
    [dataset=synthetic, dataset.technology=mono_si, dataset.diodes=1, model=single_diode, objective=current_rmse, bounds=drawn_raw]
  synthetic_mono_si_1 wide:
    [dataset=synthetic, dataset.technology=mono_si, dataset.diodes=1, model=single_diode, objective=current_rmse, bounds=drawn_wide]
  synthetic_mono_si_2 raw:
    [dataset=synthetic, dataset.technology=mono_si, dataset.diodes=2, model=double_diode, objective=residual_rmse, bounds=drawn_raw]
  synthetic_mono_si_2 wide:
    [dataset=synthetic, dataset.technology=mono_si, dataset.diodes=2, model=double_diode, objective=residual_rmse, bounds=drawn_wide]
  synthetic_mono_si_3 raw:
    [dataset=synthetic, dataset.technology=mono_si, dataset.diodes=3, model=triple_diode, objective=current_rmse, bounds=drawn_raw]
  synthetic_mono_si_3 wide:
    [dataset=synthetic, dataset.technology=mono_si, dataset.diodes=3, model=triple_diode, objective=current_rmse, bounds=drawn_wide]
  synthetic_multi_si_1 raw:
    [dataset=synthetic, dataset.technology=multi_si, dataset.diodes=1, model=single_diode, objective=residual_rmse, bounds=drawn_raw]
  synthetic_multi_si_1 wide:
    [dataset=synthetic, dataset.technology=multi_si, dataset.diodes=1, model=single_diode, objective=residual_rmse, bounds=drawn_wide]
  synthetic_multi_si_2 raw:
    [dataset=synthetic, dataset.technology=multi_si, dataset.diodes=2, model=double_diode, objective=current_rmse, bounds=drawn_raw]
  synthetic_multi_si_2 wide:
    [dataset=synthetic, dataset.technology=multi_si, dataset.diodes=2, model=double_diode, objective=current_rmse, bounds=drawn_wide]
  synthetic_multi_si_3 raw:
    [dataset=synthetic, dataset.technology=multi_si, dataset.diodes=3, model=triple_diode, objective=residual_rmse, bounds=drawn_raw]
  synthetic_multi_si_3 wide:
    [dataset=synthetic, dataset.technology=multi_si, dataset.diodes=3, model=triple_diode, objective=residual_rmse, bounds=drawn_wide]
  synthetic_heterojunction_1 raw:
    [dataset=synthetic, dataset.technology=heterojunction, dataset.diodes=1, model=single_diode, objective=current_rmse, bounds=drawn_raw]
  synthetic_heterojunction_1 wide:
    [dataset=synthetic, dataset.technology=heterojunction, dataset.diodes=1, model=single_diode, objective=current_rmse, bounds=drawn_wide]
  synthetic_heterojunction_2 raw:
    [dataset=synthetic, dataset.technology=heterojunction, dataset.diodes=2, model=double_diode, objective=residual_rmse, bounds=drawn_raw]
  synthetic_heterojunction_2 wide:
    [dataset=synthetic, dataset.technology=heterojunction, dataset.diodes=2, model=double_diode, objective=residual_rmse, bounds=drawn_wide]
  synthetic_heterojunction_3 raw:
    [dataset=synthetic, dataset.technology=heterojunction, dataset.diodes=3, model=triple_diode, objective=current_rmse, bounds=drawn_raw]
  synthetic_heterojunction_3 wide:
    [dataset=synthetic, dataset.technology=heterojunction, dataset.diodes=3, model=triple_diode, objective=current_rmse, bounds=drawn_wide]
  synthetic_cdte_1 raw:
    [dataset=synthetic, dataset.technology=cdte, dataset.diodes=1, model=single_diode, objective=residual_rmse, bounds=drawn_raw]
  synthetic_cdte_1 wide:
    [dataset=synthetic, dataset.technology=cdte, dataset.diodes=1, model=single_diode, objective=residual_rmse, bounds=drawn_wide]
  synthetic_cdte_2 raw:
    [dataset=synthetic, dataset.technology=cdte, dataset.diodes=2, model=double_diode, objective=current_rmse, bounds=drawn_raw]
  synthetic_cdte_2 wide:
    [dataset=synthetic, dataset.technology=cdte, dataset.diodes=2, model=double_diode, objective=current_rmse, bounds=drawn_wide]
  synthetic_cdte_3 raw:
    [dataset=synthetic, dataset.technology=cdte, dataset.diodes=3, model=triple_diode, objective=residual_rmse, bounds=drawn_raw]
  synthetic_cdte_3 wide:
    [dataset=synthetic, dataset.technology=cdte, dataset.diodes=3, model=triple_diode, objective=residual_rmse, bounds=drawn_wide]
  synthetic_cigs_1 raw:
    [dataset=synthetic, dataset.technology=cigs, dataset.diodes=1, model=single_diode, objective=current_rmse, bounds=drawn_raw]
  synthetic_cigs_1 wide:
    [dataset=synthetic, dataset.technology=cigs, dataset.diodes=1, model=single_diode, objective=current_rmse, bounds=drawn_wide]
  synthetic_cigs_2 raw:
    [dataset=synthetic, dataset.technology=cigs, dataset.diodes=2, model=double_diode, objective=residual_rmse, bounds=drawn_raw]
  synthetic_cigs_2 wide:
    [dataset=synthetic, dataset.technology=cigs, dataset.diodes=2, model=double_diode, objective=residual_rmse, bounds=drawn_wide]
  synthetic_cigs_3 raw:
    [dataset=synthetic, dataset.technology=cigs, dataset.diodes=3, model=triple_diode, objective=current_rmse, bounds=drawn_raw]
  synthetic_cigs_3 wide:
    [dataset=synthetic, dataset.technology=cigs, dataset.diodes=3, model=triple_diode, objective=current_rmse, bounds=drawn_wide]
  synthetic_amorphous_si_1 raw:
    [dataset=synthetic, dataset.technology=amorphous_si, dataset.diodes=1, model=single_diode, objective=residual_rmse, bounds=drawn_raw]
  synthetic_amorphous_si_1 wide:
    [dataset=synthetic, dataset.technology=amorphous_si, dataset.diodes=1, model=single_diode, objective=residual_rmse, bounds=drawn_wide]
  synthetic_amorphous_si_2 raw:
    [dataset=synthetic, dataset.technology=amorphous_si, dataset.diodes=2, model=double_diode, objective=current_rmse, bounds=drawn_raw]
  synthetic_amorphous_si_2 wide:
    [dataset=synthetic, dataset.technology=amorphous_si, dataset.diodes=2, model=double_diode, objective=current_rmse, bounds=drawn_wide]
  synthetic_amorphous_si_3 raw:
    [dataset=synthetic, dataset.technology=amorphous_si, dataset.diodes=3, model=triple_diode, objective=residual_rmse, bounds=drawn_raw]
  synthetic_amorphous_si_3 wide:
    [dataset=synthetic, dataset.technology=amorphous_si, dataset.diodes=3, model=triple_diode, objective=residual_rmse, bounds=drawn_wide]
  synthetic_perovskite_1 raw:
    [dataset=synthetic, dataset.technology=perovskite, dataset.diodes=1, model=single_diode, objective=current_rmse, bounds=drawn_raw]
  synthetic_perovskite_1 wide:
    [dataset=synthetic, dataset.technology=perovskite, dataset.diodes=1, model=single_diode, objective=current_rmse, bounds=drawn_wide]
  synthetic_perovskite_2 raw:
    [dataset=synthetic, dataset.technology=perovskite, dataset.diodes=2, model=double_diode, objective=residual_rmse, bounds=drawn_raw]
  synthetic_perovskite_2 wide:
    [dataset=synthetic, dataset.technology=perovskite, dataset.diodes=2, model=double_diode, objective=residual_rmse, bounds=drawn_wide]
  synthetic_perovskite_3 raw:
    [dataset=synthetic, dataset.technology=perovskite, dataset.diodes=3, model=triple_diode, objective=current_rmse, bounds=drawn_raw]
  synthetic_perovskite_3 wide:
    [dataset=synthetic, dataset.technology=perovskite, dataset.diodes=3, model=triple_diode, objective=current_rmse, bounds=drawn_wide]
  synthetic_gaas_1 raw:
    [dataset=synthetic, dataset.technology=gaas, dataset.diodes=1, model=single_diode, objective=residual_rmse, bounds=drawn_raw]
  synthetic_gaas_1 wide:
    [dataset=synthetic, dataset.technology=gaas, dataset.diodes=1, model=single_diode, objective=residual_rmse, bounds=drawn_wide]
  synthetic_gaas_2 raw:
    [dataset=synthetic, dataset.technology=gaas, dataset.diodes=2, model=double_diode, objective=current_rmse, bounds=drawn_raw]
  synthetic_gaas_2 wide:
    [dataset=synthetic, dataset.technology=gaas, dataset.diodes=2, model=double_diode, objective=current_rmse, bounds=drawn_wide]
  synthetic_gaas_3 raw:
    [dataset=synthetic, dataset.technology=gaas, dataset.diodes=3, model=triple_diode, objective=residual_rmse, bounds=drawn_raw]
  synthetic_gaas_3 wide:
    [dataset=synthetic, dataset.technology=gaas, dataset.diodes=3, model=triple_diode, objective=residual_rmse, bounds=drawn_wide]
