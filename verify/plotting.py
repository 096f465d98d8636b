"""A solution in Matplotlib, for people who work in Python. Reports draw their own figures."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from verify.errors import InputError

POINTS = 101  # along each layer or side


def plot(moments: Sequence[Any], axes: Any, style: Mapping[str, Any]) -> Any:
    body = moments[0].problem.geometry
    if body.dimension > 1 and len(moments) > 1:
        raise InputError("a map shows one time: plot each as solution.at(time).plot()")
    axes = axes or _new_axes()
    if body.dimension > 1:
        _map(moments[0], axes, style)
        return axes
    for moment in moments:
        _profile(moment, axes, style)
    if axes.get_legend_handles_labels()[0]:
        axes.legend()
    return axes


def _new_axes() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError:
        raise InputError("plot() needs Matplotlib: pip install matplotlib") from None
    return pyplot.subplots()[1]


def _profile(solution: Any, axes: Any, style: Mapping[str, Any]) -> None:
    """Layer by layer, so that a jump at a contact shows."""
    problem, body = solution.problem, solution.problem.geometry
    layers = sorted((*body.span(region), region) for region in body.regions)
    x = [np.linspace(start, end, POINTS) for start, end, _ in layers]
    T = [solution.temperature(at, region=layer[2]) for at, layer in zip(x, layers, strict=True)]
    label = {"label": f"t = {solution.time:g} s"} if problem.is_transient else {}
    axes.plot(np.concatenate(x), np.concatenate(T), **{**label, **style})
    axes.set(xlabel=f"{body.coordinates[0]} (m)", ylabel=f"T ({problem.scale})")


def _map(solution: Any, axes: Any, style: Mapping[str, Any]) -> None:
    """Of a 3-D body, on the plane halfway along z."""
    problem, body = solution.problem, solution.problem.geometry
    lines = [np.linspace(low, high, POINTS) for low, high in body.bounds[:2]]
    depth = body.bounds[2:].mean(axis=1)
    points = body.points([*np.meshgrid(*lines), *depth])
    T, inside = np.full(POINTS**2, np.nan), body.region_of(points) >= 0
    T[inside] = solution.temperature(*points[:, inside])
    cmap = None if "colors" in style else "inferno"  # Matplotlib refuses both
    look = {"levels": 16, "cmap": cmap, **style}
    bands = axes.contourf(*lines, T.reshape(POINTS, -1), **look)
    axes.figure.colorbar(bands, ax=axes, label=f"T ({problem.scale})")
    where = [f"z = {z:g} m" for z in depth]
    if problem.is_transient:
        where.append(f"t = {solution.time:g} s")
    x, y = (f"{name} (m)" for name in body.coordinates[:2])
    axes.set(xlabel=x, ylabel=y, title=", ".join(where), aspect="equal")
