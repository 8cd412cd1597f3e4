"""The ends of the bars on a surface with many ties, such as an image. See certified.md, §10 and §11.

`systems` has the two steps of elimination, `search` applies them to ranges of levels, and `corners` proves
what it found. `ranges` gives those ranges to the workers, and `cells` finds the cells of some bars. The rest
is not trusted: `ordering` chooses pivots and halves, and `supports` proposes what to count.
"""
