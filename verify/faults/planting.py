"""The ways of putting a mistake into the running solver, which has no switches for them."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from typing import Any
from unittest import mock

import numpy as np

from verify.fem import space as spaces
from verify.fem.cells import Cells
from verify.fem.conduction import Conduction
from verify.problem.conditions import Condition
from verify.problem.data import scaled
from verify.problem.problem import Problem

Plant = Callable[[], AbstractContextManager[Any]]


@dataclass(frozen=True)
class Fault:
    """`matters` says whether a problem has the term at all. The others are not tried."""

    name: str
    plant: Plant
    matters: Callable[[Problem], object] = lambda problem: True


def around(owner: Any, name: str, mistaken: Callable[..., Any]) -> Plant:
    """Route calls through `mistaken`, which gets the true function and then its arguments."""

    def plant() -> AbstractContextManager[Any]:
        true = getattr(owner, name)
        return mock.patch.object(owner, name, lambda *a, **k: mistaken(true, *a, **k))

    return plant


def replacing(owner: Any, name: str, value: Any) -> Plant:
    return lambda: mock.patch.object(owner, name, value)


def both(first: Plant, second: Plant) -> Plant:
    @contextmanager
    def plant() -> Iterator[None]:
        with first(), second():
            yield

    return plant


def scaling(owner: Any, name: str, factor: float) -> Plant:
    return around(owner, name, lambda true, *a, **k: factor * true(*a, **k))


def in_law(
    kind: Any, change: Callable[[Any, Conduction], Condition], *, on_side: bool = False
) -> Plant:
    """The solver applies a changed boundary law in place of each one of that kind."""

    def mistaken(true: Any, model: Conduction, law: Condition, *more: Any) -> Any:
        is_side = law.boundary in model.problem.geometry.sides
        is_meant = isinstance(law, kind) and is_side == on_side
        return true(model, change(law, model) if is_meant else law, *more)

    return around(Conduction, "outflow", mistaken)


def law_scaling(kind: Any, name: str, factor: float, *, on_side: bool = False) -> Plant:
    def change(law: Condition, _: Conduction) -> Condition:
        return replace(law, **{name: scaled(law.data[name], factor)})

    return in_law(kind, change, on_side=on_side)


def cell_weight(term: str, weight: Callable[[Cells], Any]) -> Plant:
    """One of the integrals over cells uses another weight than the geometry's."""

    def mistaken(true: Any, cells: Cells, *more: Any) -> Any:
        twin = Cells(cells.space, cells.region, cells.indices, cells.order)
        twin.weight = weight(cells)
        return true(twin, *more)

    return around(Cells, term, mistaken)


def surface_weight(factor: Callable[[Any], Any]) -> Plant:
    """Areas of boundaries are multiplied by a function of their points."""

    def mistaken(true: Any, *given: Any) -> Any:
        surface = true(*given)
        return replace(surface, areas=surface.areas * factor(surface.sites.points))

    return around(spaces, "facet_surface", mistaken)


def tensor_change(change: Callable[[Any], Any]) -> Plant:
    def mistaken(true: Any, *given: Any) -> Any:
        k = true(*given)
        return np.ascontiguousarray(change(k)) if k.ndim == 4 else k

    return around(Conduction, "conductivity", mistaken)
