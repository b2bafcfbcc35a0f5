"""Crack in, checked mesh out."""
