"""Running cases: the studies of each, the worker processes, and the reports of all."""
