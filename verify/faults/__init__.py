"""Mistakes that are planted in the solver from outside, to show what the cases can detect."""
