"""Norms, orders, uncertainty and verdicts."""
