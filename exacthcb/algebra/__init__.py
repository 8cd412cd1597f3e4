"""Exact values, subspaces, reductions and modular elimination. Nothing here knows topology."""
