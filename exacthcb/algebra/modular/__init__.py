"""Rank profiles of integer matrices: found modulo a prime, proved over the rationals.

`residues` has exact arithmetic in floats, on the `threads` of BLAS. `elimination` and `band` solve with it.
`rank_profile` searches, and leaves `open_cells`, which `lifting` closes in the order of `planning`.
"""
