"""A user's own 2D section: its shape, where that comes from, and its mesh."""
