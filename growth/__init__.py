"""Fatigue life and critical size. docs/growth.md describes the laws and the rules."""
