"""Contracts: settings, rule sets, tables, data-quality checks, account lines and metrics."""
