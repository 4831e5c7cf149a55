"""Warnings about a case that can be solved, but may not be what its author meant."""
