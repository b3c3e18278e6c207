"""The projected solvency, as a report and on the terminal."""
