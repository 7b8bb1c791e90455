"""Reads, moving, asking for work and following it, and choosing a supply."""
