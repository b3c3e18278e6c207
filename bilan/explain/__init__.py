"""How each figure of a stored run was made: its formula, worked out again on the values that the run keeps."""
