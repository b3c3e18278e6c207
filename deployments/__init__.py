"""What `bilan serve` and `bilan deploy` register with Prefect."""
