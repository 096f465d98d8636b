"""Meshes as plain arrays. They know nothing of any problem."""
