"""The bars of a rough surface, such as a photograph. See certified.md, §10 to §12.

`problems` makes the equations. `systems` has the two steps of elimination, `search` applies them to ranges of
levels, and `corners` proves what it found. `ranges` gives those ranges to the workers, and `cells` finds the
cells of a few bars. The rest is not trusted: `ordering` chooses pivots and halves, and `supports` proposes
what to count.
"""
