"""Random problems for a solver, and the smallest one that it fails."""
