"""The ways to the harmonic barcode: `definition`, `paper`, `sweep`, `reduction` and `certified`.

`catalogue` lists them. All give the same bars, and docs/learn/mathematics.md compares them.
"""
