"""Prefect flows: the graph of a closing, and the command line that starts it."""
