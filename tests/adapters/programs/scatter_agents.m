function Positions = scatter_agents(count, dim, ub, lb)
Positions = lb + rand(count, dim) .* (ub - lb);
end
