"""A proven lower bound on the residual RMSE. docs/proof.md gives the argument, in the same terms."""
