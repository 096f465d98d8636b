"""One problem, with its exact solution and the questions put to it."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from verify.checking import checked, require_takes
from verify.errors import InputError, unknown
from verify.exact.base import Exact, Widened
from verify.exact.general import solve
from verify.exact.resolved_fin import ResolvedFin, has_series
from verify.mesh.grid import ELEMENTS
from verify.plugin.quantity import Quantity
from verify.plugin.questions import jumping_faces, usual_quantities
from verify.plugin.shortcut import Shortcut, fin_theory
from verify.problem import widen
from verify.problem.problem import Problem
from verify.solution import Solution


@checked
@dataclass(frozen=True)
class Inverse:
    """Positive unknowns that measurements fix. The numerical side finds them for itself.

    `pose` takes the unknowns to a problem, and `misfit` takes its solution to as many numbers,
    which all vanish at the answer. Quantities are asked of that solution, or else of the problem
    that `then` makes from the answer.
    """

    pose: Callable[..., Problem]
    guess: Sequence[float]
    misfit: Callable[[Solution], Sequence[float]]
    then: Callable[..., Problem] | None = None

    def __post_init__(self) -> None:
        require_takes(self.misfit, 1, "an inverse problem's misfit", "solution")
        for posing in filter(None, [self.pose, self.then]):
            require_takes(posing, len(self.guess), "what poses an inverse problem", "unknown")


@checked
@dataclass(frozen=True)
class Singularity:
    """The highest orders that theory allows on these meshes, and why. An H1 of 0 is not studied."""

    reason: str
    _: KW_ONLY
    L2: float
    H1: float
    quantities: float

    def __post_init__(self) -> None:
        if not (min(self.L2, self.quantities) > 0.1 and self.H1 >= 0):
            raise InputError("a singularity's orders must be above 0.1, or any error would pass")


BESIDE_A_JUMP = Singularity(
    "The temperature jumps where two held faces meet, and the cells there shrink as h².",
    L2=2,
    H1=0,
    quantities=2,
)


@checked
@dataclass(frozen=True, eq=False)
class Model:
    """Without an `exact` solution, each mesh is compared with the one before, and values are
    extrapolated.

    `tolerance` is the relative error allowed in a quantity, with quadratic elements.
    `solver(problem, basis)` replaces the built-in model: it returns the temperature at each dof.
    """

    problem: Problem
    exact: Exact | None = None
    quantities: Sequence[Quantity] = ()
    _: KW_ONLY
    label: str = ""
    shortcuts: Sequence[Shortcut] = ()
    inverse: Inverse | None = None
    singularity: Singularity | None = None
    elements: Sequence[str] = ELEMENTS
    tolerance: float = 1e-5
    refine_time: bool = True
    solver: Callable[[Problem, Any], Any] | None = None

    def __post_init__(self) -> None:
        if not 0 < self.tolerance <= 1e-2:
            raise InputError(f"a model's tolerance lies between 0 and 0.01, not {self.tolerance}")
        for element in self.elements:
            if element not in ELEMENTS:
                raise unknown("element", element, ELEMENTS)
        if self.solver:
            require_takes(self.solver, 2, "a model's solver", "the problem and the basis")
        names = ["L2", "H1", "max", *(quantity.name for quantity in self.quantities)]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"the name '{repeated[0]}' is taken: give the quantity another")

    def __repr__(self) -> str:
        name = f"Model {self.kind} ({self.label})" if self.label else f"Model {self.kind}"
        asked = ", ".join(quantity.name for quantity in self.quantities) or "none"
        exact = "an" if self.exact else "no"
        return f"{name}, with {exact} exact solution. Quantities: {asked}.\n{self.problem!r}"

    @staticmethod
    @checked
    def solved(problem: Problem | Exact) -> "Model":
        """With `exact.solve`'s solution, or the one given, and the usual quantities: temperatures
        at the faces, heat rates and the stored energy.
        """
        exact = problem if isinstance(problem, Exact) else solve(problem)
        jump = BESIDE_A_JUMP if jumping_faces(exact.problem) else None
        model = Model(exact.problem, exact, usual_quantities(exact.problem), singularity=jump)
        if model.kind == "3d":  # where a study can afford only 24 such cells along a side
            return replace(model, elements=("Q2",), tolerance=1e-3)
        return model

    @property
    def kind(self) -> str:
        return self.problem.geometry.model

    @checked
    def in_2d(self) -> "Model":
        """The same problem and answers: a wall as a strip, a cylinder or a sphere in r–z."""
        problem = widen.widened(self.problem)
        return replace(
            self,
            problem=problem,
            exact=Widened(problem, self.exact) if self.exact else None,
            shortcuts=(),
            inverse=_widened_inverse(self.inverse) if self.inverse else None,
        )

    @checked
    def resolved(self, *, thickness: float | None = None) -> "Model":
        """A fin without fin theory: round, or flat with that `thickness`.

        It is another problem, so its quantities are named NAME_resolved, and are asked on the
        centre line. Their difference from the 1-D values is reported as the error of fin theory.
        """
        problem = widen.resolved(self.problem, thickness)
        return Model(
            problem,
            ResolvedFin(problem) if has_series(problem) else None,
            [
                replace(q, name=f"{q.name}_resolved", key=None, published=None)
                for q in self.quantities
            ],
            label=f"{self.label}, resolved" if self.label else "resolved",
            shortcuts=[fin_theory(self.exact, problem)] if self.exact else [],
            elements=self.elements,
            tolerance=self.tolerance,
        )


def _widened_inverse(inverse: Inverse) -> Inverse:
    def widening(pose: Callable[..., Problem]) -> Callable[..., Problem]:
        return lambda *unknowns: widen.widened(pose(*unknowns))

    then = widening(inverse.then) if inverse.then else None
    return replace(inverse, pose=widening(inverse.pose), then=then)
