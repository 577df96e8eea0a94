"""Proven lower bounds on both RMSEs, and claims checked against them. docs/proof.md gives the argument."""
