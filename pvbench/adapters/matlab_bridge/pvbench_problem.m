function varargout = pvbench_problem(varargin)
  % [fobj, lb, ub, dim, budget] = pvbench_problem() gives the problem of the current run.
  persistent problem
  if nargin
    mlock();  % so that it outlives `clear all`
    problem = varargin;
  else
    varargout = problem(1:max(nargout, 1));
  end
end
