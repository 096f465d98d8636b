"""Other solvers' results, one module a format."""
