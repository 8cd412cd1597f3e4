"""Generators of filtrations, and shrinking."""
