"""Reading and writing files.

`reading` is the way in, with the `options` and the `catalogue` of formats.
`decoding` turns bytes into text and numbers, `tables` finds what a table means, and `readers` makes a
filtration of each format. `writers` saves results, and `in_use` keeps them off a command's inputs.
"""
