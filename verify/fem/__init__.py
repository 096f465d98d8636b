"""A problem becomes a scikit-fem solution. Nothing here reads an exact solution."""
