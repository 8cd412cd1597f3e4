"""Filtrations and barcodes as text, and files that are written whole."""
