"""Plots, by Matplotlib."""
