"""Computations that a student can repeat on paper, in which each number comes from those before it.

`reduction` and `sweep` work those two methods. `exercises` sets questions, on a filtration that `variants`
may have changed.
"""
