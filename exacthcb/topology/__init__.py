"""Filtered chain complexes with an inner product, and their linear algebra.

Cells are in `simplex` and `cells`, sums of them in `chain`, and their order in `filtration`. Filtrations
come from `builders`, `examples`, `rips`, `images` (by `cubical`) and `chain_complexes`. `operators` has the
matrices, `spaces` their kernels and images, `projection` the Hodge parts, and `spans` the life of one
cycle. `ranks` has r(s, t), and `pairing` and `cocycles` ordinary persistence. `persistent_laplacian` and
`interleaving` relate two complexes.
"""
