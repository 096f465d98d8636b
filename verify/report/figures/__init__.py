"""Plots and drawings, written as SVG: a figure takes about a millisecond, and has a dark mode."""
