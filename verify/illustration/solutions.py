"""The data behind a page's pictures, sampled here so that the report computes nothing."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from verify.arrays import Array
from verify.fem.export import as_vtu
from verify.fem.solution import Numerical
from verify.illustration.circuit import circuit
from verify.illustration.schematic import sketch
from verify.meshing.family import MeshFamily
from verify.plugin.definition import Setup
from verify.plugin.model import Model
from verify.problem.block import Ball, Block
from verify.problem.conditions import Endless
from verify.problem.meshed import Meshed
from verify.problem.problem import Problem
from verify.report.text import number
from verify.result import CaseResult, FieldPlot, LinePlot, Series
from verify.solution import Solution

Style = Literal["exact", "numeric"]

MARKERS = 9  # numerical points on each layer of a profile
_VISIBLE = 2e-3  # of a plot's height


@dataclass(frozen=True, eq=False)
class Solved:
    """A model, its finest solution, and the meshes that led to it."""

    model: Model
    solution: Numerical
    family: MeshFamily

    @property
    def problem(self) -> Problem:
        return self.model.problem


def illustrate(result: CaseResult, setup: Setup, runs: Sequence[Solved]) -> dict[str, bytes]:
    """Add the pictures to a result, and return each model's finest field as a VTU file."""
    first = setup.models[0]
    result.sketch = sketch(first.problem)
    if setup.circuit:
        result.circuit = circuit(first.problem, first.exact or runs[0].solution)
    lines = [run for run in runs if run.model.kind == "1d"]
    if not lines:
        lines = [run for run in runs if _has_spine(run)][:1]
    for group in _by_time(lines):
        result.plots.append(_profiles(group))
    if runs[0].problem.is_transient and runs[0].solution.scheme:
        result.plots.append(_history(runs[0]))
    solids = [run for run in runs if run.model.kind != "1d" and not _is_strip(run)]
    result.fields = [_field(run) for run in solids[:1]]
    files = {_file_name(result.id, run): as_vtu(run.solution, run.model.exact) for run in runs}
    result.field_files = list(files)
    return files


def _has_spine(run: Solved) -> bool:
    """Whether it resolves a 1-D body, along which a profile can be drawn."""
    return run.problem.geometry.along_spine(np.zeros(1)) is not None


def _is_strip(run: Solved) -> bool:
    spine = getattr(run.problem.geometry, "spine", None)
    return bool(spine and spine[1])


def _by_time(runs: list[Solved]) -> Iterator[list[Solved]]:
    """Steady variants share a plot. A transient fills one with its times."""
    if steady := [run for run in runs if not run.problem.is_transient]:
        yield steady
    yield from ([run] for run in runs if run.problem.is_transient)


def _file_name(id: str, run: Solved) -> str:
    words = re.findall(r"[a-z0-9]+", f"{run.model.kind} {run.model.label}".lower())
    return f"fields/{id}-{'-'.join(words)}.vtu"


def _title(what: str, run: Solved) -> str:
    return f"{what}: {run.model.label}" if run.model.label else what


def _profiles(runs: list[Solved]) -> LinePlot:
    series = []
    for run in runs:
        numerical, exact, label = run.solution, run.model.exact, run.model.label
        times = [state.time for state in numerical.states]
        moments = [times[round(share * (len(times) - 1))] for share in (1 / 8, 1 / 4, 1 / 2, 1)]
        for time in dict.fromkeys(moments):
            if run.problem.is_transient:
                numerical, label = numerical.at(time), f"t = {number(time)} s"
                exact = exact.at(time) if exact else None
            if exact:
                series.append(_profile(run, exact, label, "exact", 60))
            series.append(_profile(run, numerical, label, "numeric", MARKERS if exact else 30))
    body = runs[0].problem.geometry
    along = "r" if isinstance(body, Ball) else body.coordinates[runs[0].solution._spine_axis]
    title = "Temperature profile" if len(runs) > 1 else _title("Temperature profile", runs[0])
    return LinePlot(
        title=title, x_label=f"{along} (m)", y_label=f"T ({runs[0].problem.scale})", series=series
    )


def _profile(run: Solved, solution: Solution, label: str, style: Style, count: int) -> Series:
    body, x, T = run.problem.geometry, [], []
    for region in body.regions:
        start, end = np.clip(body.span(region), *_worth_showing(run))
        stations = np.linspace(start, end, count)
        x += shortened(stations)
        T += shortened(solution._along(stations, region)[0])
    return Series(label=label, x=x, y=T, style=style)


def _worth_showing(run: Solved) -> tuple[float, float]:
    """Most of a body that has been cut off far away is at one temperature."""
    body = run.problem.geometry
    spans = np.array([body.span(region) for region in body.regions])
    low, high = spans[0, 0], spans[-1, 1]
    cut = {c.boundary for c in run.problem.conditions if isinstance(c, Endless)}
    if "left" in cut:
        low = _fading_point(run.solution, body.regions[0], *spans[0, ::-1])
    if cut - {"left"}:
        high = _fading_point(run.solution, body.regions[-1], *spans[-1])
    return low, high


def _fading_point(solution: Solution, region: str, near: float, far: float) -> float:
    """Beyond it, the temperature is too close to that of the far end for a plot to show."""
    stations = np.linspace(near, far, 201)
    T = solution._along(stations, region)[0]
    excess = np.abs(T - T[-1])
    visible = stations[excess > _VISIBLE * excess.max()]
    return float(visible[-1]) if len(visible) > 1 else far


def _history(run: Solved) -> LinePlot:
    numerical, body = run.solution, run.problem.geometry
    probes = np.unique(np.reshape(run.family.probes, (-1, body.dimension)), axis=0)[:3]
    if not len(probes):
        probes = numerical.space.grid.points[[0, -1]]
    steps = [state.time for state in numerical.states[1:]]
    smooth = np.linspace(0, 1, 41)[1:] ** 1.5 * steps[-1]
    stride = max(len(steps) // 12, 1)
    marked = sorted(steps[::-stride])  # counted from the end, so that the last step is among them
    curves: list[tuple[Solution | None, Style, list[float]]] = [
        (run.model.exact, "exact", smooth.tolist()),
        (numerical, "numeric", marked),
    ]
    series = []
    for solution, style, times in curves:
        if solution is None:
            continue
        T = np.array([solution.at(time)._field(probes.T, None)[0] for time in times])
        for point, history in zip(probes, T.T, strict=True):
            place = body.place(point)
            label = ", ".join(f"{name} = {number(float(x))} m" for name, x in place.items())
            t = shortened(times)
            series.append(Series(label=label, x=t, y=shortened(history), style=style))
    for shortcut in run.model.shortcuts:
        T = np.array([shortcut.estimate.at(t)._field(probes[:1].T, None)[0][0] for t in smooth])
        label = shortcut.name
        if label != "lumped":  # which has one temperature everywhere
            label += f", {series[0].label}"
        series.append(Series(label=label, x=shortened(smooth), y=shortened(T), style="estimate"))
    return LinePlot(
        title=_title("Temperature history", run),
        x_label="t (s)",
        y_label=f"T ({run.problem.scale})",
        series=series,
    )


def _field(run: Solved) -> FieldPlot:
    """The finest solution on a light mesh; of a 3-D body, on the face where z is greatest."""
    body, title = run.problem.geometry, _title("Temperature field", run)
    points, triangles, regions = _light_mesh(run.family)
    if body.dimension == 3:
        title += f", on the plane z = {number(body.bounds[2, 1])} m"
    if run.problem.is_transient:
        title += f", at t = {number(run.solution.states[-1].time)} s"
    T, error = np.empty(len(points)), np.empty(len(points))
    for region, here in regions.items():
        T[here] = run.solution._field(points[here].T, region)[0]
        if run.model.exact:
            error[here] = T[here] - run.model.exact._field(points[here].T, region)[0]
    return FieldPlot(
        title=title,
        x_label=f"{body.coordinates[0]} (m)",
        y_label=f"{body.coordinates[1]} (m)",
        unit=run.problem.scale,
        x=shortened(points[:, 0]),
        y=shortened(points[:, 1]),
        triangles=list(map(tuple, triangles.tolist())),
        temperature=shortened(T),
        error=shortened(np.nan_to_num(error), 3) if run.model.exact else None,
    )


def _light_mesh(family: MeshFamily) -> tuple[Array, np.ndarray, dict[str, np.ndarray]]:
    """Points, triangles, and each region's own points, so that a jump between regions shows."""
    body = family.problem.geometry
    if isinstance(body, Meshed):
        fine_enough = (n for n in family.ladder if family.unknowns(n, "P1") > 400)
        cells = next(fine_enough, family.ladder[-1])
    else:
        tiles = len(body.tiles) if isinstance(body, Block) else 3
        cells = max(2, 2 * round(11 / np.sqrt(tiles) / (body.dimension - 1)))
    grid = family.grid(cells, "P1")
    points: list[Array] = []
    triangles, regions = [], {}
    for region, indices in grid.regions.items():
        corners = grid.cells[indices]
        if grid.dimension == 3:
            on_top = np.abs(grid.points[corners, 2] - body.bounds[2, 1]) <= 1e-9 * body.size
            faces = on_top.sum(axis=1) == 3
            corners = corners[faces][on_top[faces]].reshape(-1, 3)
        if len(corners):
            used, local = np.unique(corners, return_inverse=True)
            start = sum(map(len, points))
            points.append(grid.points[used])
            triangles.append(start + local.reshape(-1, 3))
            regions[region] = start + np.arange(len(used))
    return np.vstack(points), np.vstack(triangles), regions


def shortened(values: Sequence[float] | Array, digits: int = 8) -> list[float]:
    """A picture needs few digits, and results.json stays small."""
    return [float(f"{value:.{digits}g}") for value in values]
