"""Simplices, chains and filtrations; boundaries, Laplacians, harmonic spaces and spans."""
