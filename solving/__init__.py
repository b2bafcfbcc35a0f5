"""Mesh in; K and weight functions out."""
