"""A forecast of net inflows, as a report and on the terminal."""
