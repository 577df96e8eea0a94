# J: relative RMS error of the key points at STC and NOCT, in % (Cárdenas-Bravo 2021, eq. 47).
name: stc_noct_error
