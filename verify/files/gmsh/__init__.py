"""Gmsh's format, which holds meshes and results alike."""
