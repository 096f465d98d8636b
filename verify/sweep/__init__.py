"""A case over a grid of parameters, and maps of how wrong the textbook shortcuts are."""
