"""Risk-free curves: building, extrapolating and shocking them."""
