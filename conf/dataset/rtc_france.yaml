# R.T.C. France silicon cell, 26 measured points (Easwarakhanthan et al. 1986).
name: rtc_france
temperature: 33.0
