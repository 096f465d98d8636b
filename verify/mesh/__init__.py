"""Meshes as plain arrays, free of any solver."""
