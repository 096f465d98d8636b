"""Plots and drawings, written as SVG: a figure takes milliseconds, and has a dark mode."""
