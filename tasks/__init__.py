"""Thin Prefect tasks, one module per stage: read artifacts, call the library, write artifacts."""
