"""The ways to the harmonic barcode: `definition`, `paper`, `sweep`, `reduction` and `certified`.

All give the same bars. docs/learn/mathematics.md compares them.
"""
