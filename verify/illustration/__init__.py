"""Sketches and sampled fields, as data in the result. The report draws them."""
