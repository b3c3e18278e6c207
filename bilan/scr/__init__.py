"""The standard formula, from shocks to the solvency ratio."""
