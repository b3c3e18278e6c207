"""Liquidity indicators."""
