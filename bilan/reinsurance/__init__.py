"""Mass-lapse reinsurance: its price, its value and its effect on capital."""
