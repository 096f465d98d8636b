"""Processes and clusters. They know nothing of heat."""
