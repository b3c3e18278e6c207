"""Example closing folders."""
