"""The actuarial library. It knows nothing of Prefect."""
