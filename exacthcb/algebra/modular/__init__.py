"""Rank profiles of integer matrices: found modulo a prime, proved over the rationals."""
