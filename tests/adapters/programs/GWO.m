% A pack that follows its three best members, in the usual style: rows, a helper file, printing and plotting.
function [Alpha_score, Alpha_pos, Convergence_curve] = GWO(SearchAgents_no, Max_iter, lb, ub, dim, fobj)
Positions = scatter_agents(SearchAgents_no, dim, ub, lb);
Leaders = zeros(3, dim);
Scores = inf(3, 1);
Convergence_curve = zeros(1, Max_iter);
for t = 1:Max_iter
    for i = 1:SearchAgents_no
        Positions(i, :) = min(max(Positions(i, :), lb), ub);
        [Scores, order] = sort([Scores; fobj(Positions(i, :))]);
        Leaders = [Leaders; Positions(i, :)];
        Leaders = Leaders(order(1:3), :);
        Scores = Scores(1:3);
    end
    a = 2 * (1 - t / Max_iter);
    for i = 1:SearchAgents_no
        distances = abs(2 * rand(3, dim) .* Leaders - Positions(i, :));
        Positions(i, :) = mean(Leaders - a * (2 * rand(3, dim) - 1) .* distances);
    end
    Convergence_curve(t) = Scores(1);
    disp(['Iteration ', num2str(t), ': ', num2str(Scores(1))]);
end
Alpha_score = Scores(1)
Alpha_pos = Leaders(1, :);
figure; semilogy(Convergence_curve); xlabel('Iteration');
end
