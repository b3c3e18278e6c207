"""The home folder: cached artifacts, runs and the results database."""
