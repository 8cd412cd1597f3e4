"""Bars, the ways to compute them, and the distance between barcodes."""
