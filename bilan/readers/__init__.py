"""What comes in: settings, tables, curves and built-in data."""
