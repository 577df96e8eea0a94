function best = climb(Low, Up, D, fun, maxFEs)
% Points are columns, the budget is counted in evaluations, and a local function does the work.
x = Low + diag(rand(D, 1)) * (Up - Low);
best = fun(x);
for spent = 2:maxFEs
    y = neighbour(x, Low, Up);
    cost = feval(fun, y);
    if cost < best
        x = y;
        best = cost;
    end
end

function y = neighbour(x, Low, Up)
y = min(max(x + 0.02 * (Up - Low) .* randn(size(x)), Low), Up);
