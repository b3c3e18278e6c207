"""The forecast of net inflows, by a vector error-correction model."""
