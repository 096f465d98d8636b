"""From a request to a result: one case, and many at once."""
