"""Saving: `documents` has filtrations and barcodes, and `matrices` Laplacians. `files` writes them whole."""
