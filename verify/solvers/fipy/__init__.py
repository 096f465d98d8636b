"""FiPy, as a solver in Python."""
