"""Running a MATLAB function in another process, while pvbench computes its costs."""
