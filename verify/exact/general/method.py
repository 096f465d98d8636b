"""How a solution was found, in Markdown, with the problem's own numbers."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from verify.arrays import Array
from verify.exact.general.stack import Stack
from verify.problem.problem import Problem

SHAPES = (
    "$e^{-mx}$ and $e^{mx}$",
    "the Bessel functions $I_0(mr)$ and $K_0(mr)$",
    "$e^{-mr}/r$ and $e^{mr}/r$",
)
NETWORK = (
    "Each layer is then three conductances: one between its faces, and one from each face to the "
    "ground. With the contacts and the conditions at the ends they make a ladder, which is reduced "
    "from both ends."
)
CONTOUR = (
    r"Bromwich's integral $\frac{1}{2\pi i} \int e^{st}\, \hat u \, ds$ is summed along a hyperbola "
    "round the negative axis, where the midpoint rule converges exponentially."
)


def of_line(problem: Problem, stack: Stack, nodes: int, *, is_periodic: bool) -> str:
    shapes = SHAPES[stack.layers[0].power]
    has_sink = any(layer.sink for layer in stack.layers)
    stored = r"(\rho c s + w)" if has_sink else r"\rho c s"
    if not problem.is_transient:
        text = r"In each layer $k \nabla^2 T + \dot q = 0$, which is integrated in closed form."
        if has_sink:
            text = rf"In each layer the temperature is made of {shapes}, with $m^2 = w/k$."
    else:
        text = (
            rf"The Laplace transform $\hat u$ of the rise obeys $\nabla^2 \hat u = m^2 \hat u$ in "
            f"each layer, apart from its sources, with $m^2 = {stored}/k$. So it is made "
            f"of {shapes}."
        )
    if has_sink:
        text += " Here $w$ is the heat lost from a unit volume for each kelvin, $hP/A$ in a fin."
    parts = [f"{text} {NETWORK}"]
    if is_periodic:
        parts.append(
            r"The periodic state is the steady one under the mean loads, plus the value at "
            r"$s = i\omega$ for each sinusoid. A table's past cycles are summed as a geometric series."
        )
    elif problem.is_transient:
        parts.append(f"{CONTOUR} At t = {problem.duration:.6g} s it takes {nodes} nodes.")
    return "\n\n".join([*parts, _layers(problem, stack), *_biot_numbers(problem, stack)])


def of_box(problem: Problem, stacks: Sequence[Stack], ages: Array, count: int) -> str:
    text = (
        r"Heat that a load $f$ put in a time $\tau$ ago has spread along each axis on its own, so"
        "\n\n"
        r"$$T = T_0 + \sum \int_0^t f(t - \tau)\, P(\tau) \prod \Phi(\tau)\, d\tau.$$"
        "\n\n"
        r"The sum is over the faces and the sources. $P$ is the 1-D answer to a pulse, along the "
        r"load's own axis, and each $\Phi$ is what is left of the load's pattern along another. "
        f"Both come from their Laplace transforms. {CONTOUR} The integral over τ takes {count} "
    )
    if problem.is_transient:
        text += f"Gauss nodes, from {ages[0]:.1g} s to {ages[1]:.3g} s."
    else:
        text += r"Gauss nodes. The steady state is the limit $t \to \infty$, with $k$ for $\rho c$."
    rows = []
    for name, stack in zip(problem.geometry.coordinates, stacks, strict=True):
        length = stack.surfaces[-1] - stack.surfaces[0]
        ends = [_end(stack, end, length) for end in (0, 1)]
        rows.append([name, f"{length:.4g}", str(len(stack.layers)), *ends])
    return f"{text}\n\n{_table(['axis', 'length L, m', 'pieces', 'low end', 'high end'], rows)}"


def of_kirchhoff(problem: Problem, base: float, linear: str) -> str:
    return (
        rf"Kirchhoff's potential $U = \int k \, dT$, counted from {base:.6g} {problem.scale}, obeys "
        r"the linear equation with $k = 1$. The temperature follows from $dT/dU = 1/k$. "
        f"$U$ itself is found as a temperature would be.\n\n{linear}"
    )


def of_shooting(problem: Problem, flows: Sequence[float], T_ends: Array) -> str:
    text = (
        r"Once the heat that enters is known, so is the flux everywhere. In each layer Kirchhoff's "
        r"potential $U = \int k \, dT$ then has a closed form, and the temperature follows from "
        r"$dT/dU = 1/k$. The heat that enters is the one for which both faces obey their laws."
    )
    unit, scale = problem.geometry.heat_unit, problem.scale
    heads = [
        "layer",
        f"heat at its start, {unit}",
        f"T at its start, {scale}",
        f"at its end, {scale}",
    ]
    rows = [
        [_plain(region), *(f"{value:.8g}" for value in (flow, *T))]
        for region, flow, T in zip(problem.geometry.regions, flows, T_ends, strict=True)
    ]
    return f"{text}\n\n{_table(heads, rows)}"


def _layers(problem: Problem, stack: Stack) -> str:
    layers = stack.layers
    columns = {"L, m": [layer.length for layer in layers], "k, W/(m K)": [la.k for la in layers]}
    if problem.duration:
        columns["α, m²/s"] = [layer.k / layer.capacity for layer in layers]
        columns["Fo = αt/L²"] = [
            layer.k / layer.capacity * problem.duration / layer.length**2 for layer in layers
        ]
    if any(layer.sink for layer in layers):
        columns["L √(w/k)"] = [layer.length * np.sqrt(layer.sink / layer.k) for layer in layers]
    rows = [
        [_plain(region), *(f"{column[i]:.4g}" for column in columns.values())]
        for i, region in enumerate(problem.geometry.regions)
    ]
    return _table(["layer", *columns], rows)


def _biot_numbers(problem: Problem, stack: Stack) -> Iterator[str]:
    (axis,) = problem.geometry.coordinates
    cooled = [end for end in (0, 1) if 0 < stack.h[end] < np.inf]
    found = [
        f"{_end(stack, end, stack.layers[-end].length)} at {axis} = {stack.surfaces[-end]:.4g} m"
        for end in cooled
    ]
    if found:
        yield f"With the L and k of the layer beneath, {' and '.join(found)}."


def _end(stack: Stack, end: int, length: float) -> str:
    layer, h = stack.layers[-end], stack.h[end]
    if layer.endless[end]:
        return "endless"
    if not end and not layer.has_start:
        return "the axis"
    if np.isinf(h):
        return "held"
    return f"Bi = {h * length / layer.k:.4g}" if h else "known flux"


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (heads, ["---"] * len(heads), *rows))


def _plain(name: str) -> str:
    """A user's name stays text."""
    return "".join(c if c.isalnum() or c == " " else f"&#{ord(c)};" for c in name)
