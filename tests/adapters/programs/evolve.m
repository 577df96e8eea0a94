function BestSol = evolve(CostFunction, nVar, VarMin, VarMax, ...
                          MaxIt, nPop)
    % Differential evolution on an array of structures. It seeds itself from the clock.
    rng('shuffle');
    rand('seed', sum(100 * clock));
    pop = repmat(struct('Position', [], 'Cost', []), nPop, 1);
    for i = 1:nPop
        pop(i).Position = VarMin + rand(1, nVar) .* (VarMax - VarMin);
        pop(i).Cost = CostFunction(pop(i).Position);
    end
    for it = 1:MaxIt
        for i = 1:nPop
            r = randperm(nPop, 3);
            x = pop(r(1)).Position + 0.7 * (pop(r(2)).Position - pop(r(3)).Position);
            kept = rand(1, nVar) > 0.9 | x < VarMin | x > VarMax;
            x(kept) = pop(i).Position(kept);
            cost = CostFunction(x);
            if cost < pop(i).Cost
                pop(i).Position = x;
                pop(i).Cost = cost;
            end
        end
        fprintf('Iteration %d\n', it);
    end
    [~, best] = min([pop.Cost]);
    BestSol = pop(best);
end
