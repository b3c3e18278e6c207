"""Eurocroissance. Such funds are not projected: only the formula of their statutory provision is here."""
