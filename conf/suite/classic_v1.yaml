# The literature's problems under both RMSEs, with its limits, coordinates and budget. Version 1, frozen.
name: classic
version: 1
scoring: anytime
overrides: [bounds=literature, budget=50000, runs=30]
problems:
  rtc_france single_diode residual_rmse: [dataset=rtc_france, model=single_diode, objective=residual_rmse]
  rtc_france single_diode current_rmse: [dataset=rtc_france, model=single_diode, objective=current_rmse]
  rtc_france double_diode residual_rmse: [dataset=rtc_france, model=double_diode, objective=residual_rmse]
  rtc_france double_diode current_rmse: [dataset=rtc_france, model=double_diode, objective=current_rmse]
  rtc_france triple_diode residual_rmse: [dataset=rtc_france, model=triple_diode, objective=residual_rmse]
  rtc_france triple_diode current_rmse: [dataset=rtc_france, model=triple_diode, objective=current_rmse]
  pwp201 single_diode residual_rmse: [dataset=pwp201, model=single_diode, objective=residual_rmse]
  pwp201 single_diode current_rmse: [dataset=pwp201, model=single_diode, objective=current_rmse]
  pwp201 double_diode residual_rmse: [dataset=pwp201, model=double_diode, objective=residual_rmse]
  pwp201 double_diode current_rmse: [dataset=pwp201, model=double_diode, objective=current_rmse]
  pwp201 triple_diode residual_rmse: [dataset=pwp201, model=triple_diode, objective=residual_rmse]
  pwp201 triple_diode current_rmse: [dataset=pwp201, model=triple_diode, objective=current_rmse]
