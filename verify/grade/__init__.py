"""Grading another solver's result files against a case's exact solution."""
