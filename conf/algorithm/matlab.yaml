# A MATLAB program, run as it is in GNU Octave or MATLAB: algorithm.path=GWO.m
_target_: pvbench.adapters.Matlab
path: ???
population: 30 # N
iterations: null # T; by default, as many as spend the budget
call: null # such as GWO(N, T, lb, ub, dim, fobj), if its signature does not tell
limits: null # rows, columns or scalars; by default, short runs tell
engine: null # octave, matlab or a path; by default Octave, or else MATLAB
