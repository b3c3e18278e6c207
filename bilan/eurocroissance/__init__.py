"""Eurocroissance: ring-fenced funds with a diversification provision, projected by month."""
