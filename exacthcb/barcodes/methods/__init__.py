"""The ways to the harmonic barcode: `definition`, `paper`, `sweep`, `reduction` and `certified`.

All give the same bars. docs/mathematics.md compares them.

The bars of "definition" and "paper" take their simplices from "reduction", after a check that the intervals
are equal.
"""
