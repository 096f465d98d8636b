"""Meshes, results and tables, in and out."""
