"""The compiled monthly projection of a eurocroissance fund."""
