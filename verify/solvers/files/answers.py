"""A file as an answer: its points, the field between them, and the numbers that go with it."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from verify.files.cells import shape
from verify.files.results.precision import round_off
from verify.files.snapshot import Mesh
from verify.plugin.model import Model
from verify.problem.problem import Problem
from verify.solvers.files.field import CellField, field_of
from verify.solvers.files.frames import Frame
from verify.solvers.files.levels import File
from verify.solvers.files.numbers import derived_values, heat_rates_beside
from verify.solvers.files.parts import left_at_cut
from verify.solvers.files.wedge import as_round, flattening
from verify.study.points import errors_of
from verify.study.reference import Reference
from verify.study.source import Answer

MOST_QUADRATURE_POINTS = 4_000_000
PRINTED = 1e-6  # the least round-off of a number that a code has printed


def answer_of(
    file: File,
    model: Model,
    reference: Reference,
    order: float | None,
    stated: Mapping[str, float] | None = None,
) -> Answer:
    """`order` is the one claimed in space. `stated` are quantities and heat rates, by name."""
    assert reference.solution is not None
    level, stated, body = file.level, stated or {}, model.problem.geometry
    values = {name: value for name, value in stated.items() if name in reference.values}
    rates = heat_rates_beside(file.reading.snapshot.path, body)
    rates |= {name: value for name, value in stated.items() if name not in values}
    precision = max(PRINTED, round_off(np.array([1.0, *values.values(), *rates.values()])))
    if (factor := flattening(file.reading, file.frame)) < 1:
        level, precision = as_round(level, factor, reference.solution), 3 * (1 - factor)
    field = interpolant = _field(file, model.problem, order) if order else None
    if field:
        interpolant = field.holding(level.temperature - errors_of(level, reference.solution).values)
    derived = derived_values(model, level, rates, field) if reference.values else {}
    return Answer(
        h=file.h,
        dt=level.dt,
        dofs=len(level.temperature),
        file=file.name,
        points=level,
        field=field,
        interpolant=interpolant,
        values=values,
        derived=derived,
        heat_rates=rates,
        precision=precision,
    )


def remarks_on(files: Sequence[File], reference: Reference) -> Iterator[str]:
    """How the way in which the body is modelled bears on the verdict."""
    assert reference.solution is not None
    finest, problem = files[-1], reference.solution.problem
    if finest.frame.planes:
        yield "The files hold a symmetric part of the body, and that part is what was judged."
    left = left_at_cut(finest.frame, finest.level.points, reference.solution)
    if left > 1e-7 * reference.scales.temperature_range:
        yield (
            f"The files cut off the endless body where {left:.2g} {problem.scale} of the field is "
            "left. No mesh will bring their error much under that."
        )
    if (factor := flattening(finest.reading, finest.frame)) < 1:
        yield (
            f"The mesh is a wedge with flat faces, whose radii are {factor:g} of the true ones. "
            "That is allowed for."
        )
    given = [heat_rates_beside(file.reading.snapshot.path, problem.geometry) for file in files]
    for name in dict.fromkeys(name for rates in given for name in rates):
        if name not in reference.heat_rates:
            yield f"The heat rate through '{name}' is not judged: the case has no finite value."
        elif not all(name in rates for rates in given):
            yield f"The heat rate through '{name}' is not judged: some levels lack it."


def _field(file: File, problem: Problem, order: float) -> CellField | None:
    """If the file holds the field at its own degree, on cells that are refined in every direction."""
    snapshot, frame = file.reading.snapshot, file.frame
    if (mesh := snapshot.mesh) is None or snapshot.location != "nodes":
        return None
    is_simplex = all(shape(kind) in ("triangle", "tetra") for kind in mesh.cells)
    is_full = mesh.dimension == len("".join(frame.sources)) and _is_isotropic(mesh, frame)
    if mesh.dimension != frame.body.dimension and not (is_simplex and is_full):
        return None
    field = field_of(mesh, snapshot.values, frame)
    if field is None or field.degree + 1 < order or field.size > MOST_QUADRATURE_POINTS:
        return None
    return None if _joins_contact(mesh, frame, problem) else field


def _is_isotropic(mesh: Mesh, frame: Frame) -> bool:
    """Whether the cells are about as long round an axis as along the radius, and not swept."""
    radii = frame.whole(mesh.points)[0]
    return len(np.unique(np.round(radii / radii.max(), 6))) > len(radii) / 10


def _joins_contact(mesh: Mesh, frame: Frame, problem: Problem) -> bool:
    """Whether cells share nodes across a contact, so that the field there cannot be the solver's."""
    if not problem._cuts:
        return False
    body = problem.geometry
    nodes: dict[str, list[np.ndarray]] = {region: [] for region in body.regions}
    for cells in mesh.cells.values():
        owners = body.region_of(frame.points(mesh.points[cells].mean(axis=1)), 0.1)
        for index, region in enumerate(body.regions):
            nodes[region].append(cells[owners == index].ravel())
    return any(
        np.intersect1d(np.concatenate(nodes[c.first]), np.concatenate(nodes[c.second])).size
        for c in problem._cuts
    )
