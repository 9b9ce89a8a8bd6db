"""A whole pond, as a grid of independent columns."""
