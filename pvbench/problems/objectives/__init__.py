"""Objectives: each scores a vector of parameters against the measurements. Lower is better."""
