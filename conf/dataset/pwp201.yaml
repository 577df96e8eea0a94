# Photowatt-PWP201 module of 36 cells, 25 measured points (Easwarakhanthan et al. 1986).
_target_: pvbench.data.classic.pwp201
name: pwp201
temperature: 45.0
