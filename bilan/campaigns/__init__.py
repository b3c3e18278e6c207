"""Campaigns: comparing variants of a closing, and searching among them."""
