"""The projected solvency: a closing rolled forward, a year at a time, into the closings that follow it."""
