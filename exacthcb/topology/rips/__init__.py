"""Vietoris-Rips filtrations, which are kept as their edges and built on demand.

`builders` makes one, from the pairs of `neighbours` or the distances of `matrices`. `filtration` holds it
as a `graph`, and `thinning` lists only the cofaces that matter.
"""
