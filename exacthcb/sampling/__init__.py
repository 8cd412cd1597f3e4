"""Random instances.

`generators` makes filtrations, which `strategies` offers to Hypothesis. `interleavings` makes pairs with
maps, `coincidences` designs weights, and `samples` are inputs for other programs. `sources` gives a search
its instances, and keeps partners and smaller examples in their class: by `classes` and `shrinking` for the
built-in generators, and by `choices` and `data` for any other. `moves` are the steps of a climb. An
exhaustive search takes its instances from `enumerated`, which lists `orders`.
"""
