"""The exact `bottleneck` distance: a search among the `differences` of ends for one that has a `matching`."""
