"""Exact distances between the two `sides`, each with a matching that attains it.

`bottleneck` searches among the `differences` of ends for one that has a `matching`. `wasserstein` finds the
cheapest `assignment` in integers, and proves with `ties` that rounding the ends to those has done no harm.
"""
