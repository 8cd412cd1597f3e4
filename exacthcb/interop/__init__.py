"""Other libraries.

`bridges` converts their objects, `tables` takes arrays and data frames, and `transformer` is for
scikit-learn.
"""
