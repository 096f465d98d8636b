"""Exact solutions. Nothing here knows of a mesh or of scikit-fem."""

from verify.exact.formula import formula
from verify.exact.general import solve
from verify.exact.layered import layered
from verify.exact.manufactured import manufactured
from verify.exact.modes import eigenvalues
from verify.exact.quench import quench

__all__ = ["eigenvalues", "formula", "layered", "manufactured", "quench", "solve"]
