"""Certificates: `writing` makes one, and `checker` confirms it with the standard library alone."""
