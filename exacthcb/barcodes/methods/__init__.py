"""The ways to the harmonic barcode, one a file. All give the same bars."""
