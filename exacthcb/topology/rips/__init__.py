"""Vietoris-Rips filtrations, which are kept as their edges and built on demand."""
