"""Plots, by Matplotlib.

`barcodes` draws bars, diagrams and matchings, and `lengths` a histogram. `cycles` draws a cycle on a
complex, and `fields` on an image or a mesh. `layout` places vertices, and `figures` makes and saves
figures.
"""
