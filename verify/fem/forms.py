"""The weak forms. `w.weight` is the geometry's: 1, 2πr, 4πr² or a fin's section."""

from typing import Any

from skfem import BilinearForm
from skfem.helpers import dot, grad

from verify.problem.material import conducted


@BilinearForm
def conduction(u: Any, v: Any, w: Any) -> Any:
    return dot(conducted(w.k, grad(u)), grad(v)) * w.weight


@BilinearForm
def storage(u: Any, v: Any, w: Any) -> Any:
    return w.capacity * u * v * w.weight


@BilinearForm
def conductivity_change(u: Any, v: Any, w: Any) -> Any:
    """Newton's extra term for k(T), in which `w.drift` is (dk/dT) ∇T."""
    return u * dot(w.drift, grad(v)) * w.weight


@BilinearForm
def carrying(u: Any, v: Any, w: Any) -> Any:
    """What a moving body carries away, in which u is its enthalpy."""
    return dot(w.velocity, grad(u)) * v * w.weight
