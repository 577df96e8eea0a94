# Table 1 of Bastidas 2017, with its explicit guess and starting ranges (eq. 5–17).
_target_: pvbench.experiments.bastidas2017.limits.GuessedLimits
name: bastidas2017
coordinates: raw
offer_guess: true # false keeps only the starting ranges around the guess
