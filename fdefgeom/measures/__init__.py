"""Efficiency scores and targets: one module a score, one result type."""
