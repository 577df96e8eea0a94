# R.T.C. France silicon cell, 26 measured points (Easwarakhanthan et al. 1986).
_target_: pvbench.data.classic.rtc_france
name: rtc_france
temperature: 33.0
