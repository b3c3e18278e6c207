"""The projection of assets and liabilities."""
