"""Sparse positive definite systems, solved to any precision. See docs/compute/cycles.md.

`refinement` keeps an exact residual, with the products of `integers`, and `definite` bounds what a residual
costs. `guesses` supplies the digits, and is not trusted. `gram` solves a small dense system in balls.
"""
