function pvbench_serve(from_python, to_python)
  % Run the program once for each request, until pvbench closes its pipe. session.py describes the messages.
  incoming = fopen(from_python, 'r');
  outgoing = fopen(to_python, 'w');
  is_octave = exist('OCTAVE_VERSION', 'builtin') > 0;
  if is_octave
    crash_dumps_octave_core(false);
    if ~isempty(pkg('list', 'statistics'))
      pkg('load', 'statistics');
    end
  end
  home = pwd;
  addpath(genpath(home));

  while true
    request = fread(incoming, 6, 'double');
    if numel(request) < 6
      return
    end
    dim = request(6);
    limits = reshape(fread(incoming, 2 * dim, 'double'), dim, 2);
    lb = limits(:, 1);
    ub = limits(:, 2);
    if request(5) == 0
      lb = lb.';
      ub = ub.';
    elseif request(5) == 2
      lb = lb(1);
      ub = ub(1);
    end
    start_afresh(home, request(1), is_octave);

    fobj = @(x, varargin) cost_of(x, dim, outgoing, incoming, is_octave);
    pvbench_problem(fobj, lb, ub, dim, request(4));
    report = '';
    started = cputime;
    try
      pvbench_call(request(2), request(3), lb, ub, dim, fobj, request(4));
    catch failure
      report = describe(failure);
    end
    fwrite(outgoing, [-1, numel(report), cputime - started, double(report)], 'double');
    if is_octave
      fflush(outgoing);
    end
  end
end

function [costs, errors] = cost_of(x, dim, outgoing, incoming, is_octave)
  % Every statement here costs microseconds for each evaluation.
  count = numel(x);
  wants_errors = nargout > 1;
  fwrite(outgoing, [size(x, 1); count; wants_errors; double(x(:))], 'double');
  if is_octave
    fflush(outgoing);
  end
  costs = fread(incoming, 1, 'double');
  if costs == costs  % NaN ends the run.
    if count == dim && ~wants_errors
      return
    end
    values = fread(incoming, 1 + costs * count / dim, 'double');
    errors = reshape(values(2:end), costs, []);
    costs = errors;
    if wants_errors
      costs = sqrt(mean(errors .^ 2, 1));
    end
    if ~values(1)  % The points are rows, and so are their errors.
      errors = errors.';
      costs = costs.';
    end
    return
  end
  error('pvbench:finished', 'pvbench has ended this run.');
end

function start_afresh(home, seed, is_octave)
  % Nothing may carry over from one run to the next.
  cd(home);
  clear('-global');
  files = dir('*.m');
  for k = 1:numel(files)
    clear(files(k).name(1:end - 2));
  end
  if is_octave
    generators = {'rand', 'randn', 'rande', 'randg', 'randp'};
    for k = 1:numel(generators)
      builtin(generators{k}, 'twister', [seed, k]);
    end
  else
    RandStream.setGlobalStream(RandStream('twister', 'Seed', seed));
  end
end

function report = describe(failure)
  % The identifier, each frame as LINE FILE, an empty line, and the message.
  report = sprintf('%s\n', failure.identifier);
  report = ['#', report];
  for k = 1:numel(failure.stack)
    report = [report, sprintf('%d %s\n', failure.stack(k).line, failure.stack(k).file)];
  end
  report = [report, sprintf('\n%s', failure.message)];
end
