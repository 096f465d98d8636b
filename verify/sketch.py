"""What a schematic shows, as plain data."""

from dataclasses import dataclass


@dataclass
class Sketch:
    """A problem's regions and conditions."""


@dataclass
class Circuit:
    """A problem's thermal resistances."""
