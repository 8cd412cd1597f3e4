"""VTK's files. `legacy` and `in_xml` find where each array lies, and decode none.

The `dataset` that they give is then read as an image by `grids`, or as a mesh by `unstructured`.
"""
