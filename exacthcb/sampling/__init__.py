"""Random instances.

`generators` makes filtrations, which `strategies` offers to Hypothesis. `interleavings` makes pairs with
maps, `classes` keeps a search within a kind of filtration, and `samples` are inputs for other programs.
`shrinking` makes a counterexample small.
"""
