"""What a textbook would draw of a problem: its schematic, and its thermal circuit."""

from verify.study.sketching.circuit import circuit
from verify.study.sketching.schematic import sketch

__all__ = ["circuit", "sketch"]
