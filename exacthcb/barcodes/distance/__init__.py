"""The exact bottleneck distance, with the search and the matching that it needs."""
