"""From a solved wall, cylinder or sphere to its resistances in series."""

from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from verify.errors import InputError
from verify.problem.block import Block
from verify.problem.conditions import Contact, Convection, FixedTemperature, Heater
from verify.problem.data import constant, evaluate
from verify.problem.notes import is_present, kind_of
from verify.problem.problem import Problem
from verify.result.sketch import Circuit, Node, Resistor
from verify.solution import Solution


class _Formulas(NamedTuple):
    """Of each kind of resistance."""

    layer: str
    fluid: str
    contact: str


_FORMULAS = {
    "planar": _Formulas("L/k", "1/h", "R″_c"),
    "cylindrical": _Formulas("ln(r₂/r₁)/2πk", "1/2πrh", "R″_c/2πr"),
    "spherical": _Formulas("(1/r₁ − 1/r₂)/4πk", "1/4πr²h", "R″_c/4πr²"),
}
_UNITS = {"W/m²": "m² K/W", "W/m": "m K/W", "W": "K/W"}
_GENERATION_NOTE = "Heat generated in a layer is shown as sources at its two ends."
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(48)


def circuit(problem: Problem, solution: Solution) -> Circuit:
    body = problem.geometry
    if not isinstance(body, Block) or body.dimension > 1 or body.section or problem.is_transient:
        raise InputError("a thermal circuit needs a steady wall, cylinder or sphere")
    if problem.needs:
        raise InputError(f"a thermal circuit cannot show: {', '.join(problem.needs)}")
    chain = _Chain(problem, solution, body)
    generates = any(is_present(problem.material(name).generation) for name in body.regions)
    return Circuit(
        nodes=chain.nodes,
        resistors=chain.resistors,
        temperature_unit=problem.scale,
        heat_unit=body.heat_unit,
        resistance_unit=_UNITS[body.heat_unit],
        note=_GENERATION_NOTE if generates else "",
    )


class _Chain:
    """Built from the first face to the last. `flow` is the heat that passes the place reached."""

    def __init__(self, problem: Problem, solution: Solution, body: Block) -> None:
        self.problem, self.solution, self.body = problem, solution, body
        self.formulas = _FORMULAS[body.system]
        self.resistors: list[Resistor] = []
        ends = {faces[0].end: name for name, faces in body.faces.items()}
        first, last = ends.get(0), ends[1]
        start, stop = body.bounds[0]
        self.nodes = [self._node(first or "centre", start, body.regions[0])]
        self.flow = -solution.heat_rate(first) if first else 0.0
        for region, following in zip_longest(body.regions, body.regions[1:]):
            self._add_layer(region, f"{region}|{following}" if following else last)
            if following:
                self._add_interface(region, following)
        self._add_surroundings(last, stop, outward=1)
        if first:
            self._add_surroundings(first, start, outward=-1)

    def _node(self, name: str, x: float, region: str) -> Node:
        return Node(name=name, temperature=float(self.solution.temperature(x, region=region)))

    def _area(self, x: float) -> float:
        return float(self.body.weight(np.array([x])))

    def _add_layer(self, region: str, next_name: str) -> None:
        material, (start, stop) = self.problem.material(region), self.body.span(region)
        near, far = self.nodes[-1], self._node(next_name, stop, region)
        drop, generated = near.temperature - far.temperature, self._generated(region)
        formula = "∫dx/kA" if callable(material.k) else self.formulas.layer
        if self._area(start) == 0:  # a solid core has no resistance of the usual kind
            formula, flow = "ΔT/q", generated
            resistance = drop / generated if generated else 0.0
        else:
            resistance = self._resistance(region)
            flow = drop / resistance if generated else self.flow
        if generated:
            _feed(near, flow - self.flow)
            _feed(far, self.flow + generated - flow)
        self.flow += generated
        self._append(Resistor(name=region, formula=formula, resistance=resistance, flow=flow), far)

    def _resistance(self, region: str) -> float:
        start, stop = self.body.span(region)
        if self.body.system == "planar":
            x, dx = _gauss(start, stop)
        else:  # 1/r is far from a polynomial in a thick shell, but not in ln r
            log_r, step = _gauss(np.log(start), np.log(stop))
            x, dx = np.exp(log_r), np.exp(log_r) * step
        k = self.problem.material(region).conductivity(self._place(x, region), x.shape)
        return float(np.sum(dx / (k * self.body.weight(x[None]))))

    def _generated(self, region: str) -> float:
        x, dx = _gauss(*self.body.span(region))
        generation = evaluate(self.problem.material(region).generation, self._place(x, region))
        return float(np.sum(generation * self.body.weight(x[None]) * dx))

    def _place(self, x: np.ndarray, region: str) -> dict[str, np.ndarray]:
        return self.body.place(x[None], t=0.0, T=self.solution.temperature(x, region=region))

    def _add_interface(self, region: str, following: str) -> None:
        interface, x = self.problem.interface(region, following), self.body.span(region)[1]
        if isinstance(interface, Heater):
            flux = evaluate(interface.flux, self.body.place(np.array([x]), t=0.0))
            _feed(self.nodes[-1], flux * self._area(x))
            self.flow += float(flux * self._area(x))
        elif isinstance(interface, Contact) and interface.resistance:
            self.nodes[-1].name = f"end of {region}"
            formula = self.formulas.contact
            value = constant(interface.resistance, "R") / self._area(x)
            contact = Resistor(name="contact", formula=formula, resistance=value, flow=self.flow)
            self._append(contact, self._node(f"start of {following}", x, following))

    def _append(self, resistor: Resistor, node: Node) -> None:
        self.resistors.append(resistor)
        self.nodes.append(node)

    def _add_surroundings(self, boundary: str, x: float, outward: int) -> None:
        condition = self.problem.condition(boundary)
        surface = self.nodes[-1] if outward > 0 else self.nodes[0]
        if isinstance(condition, FixedTemperature):
            return
        leaving, kind = self.solution.heat_rate(boundary), kind_of(condition)
        if kind == "flux":
            _feed(surface, -leaving)
        if kind in ("flux", "insulated", "endless"):
            return
        place = self.body.place(np.array([x]), t=0.0, n=np.array([outward]))
        data = {n: float(evaluate(d, place)) for n, d in condition.data.items() if n != "flux"}
        if absorbed := data.get("absorbed", 0) * self._area(x):
            _feed(surface, absorbed)
        lost, excess = leaving + absorbed, surface.temperature - data["T_ambient"]
        if isinstance(condition, Convection) and data["h"]:
            formula, resistance = self.formulas.fluid, 1 / (data["h"] * self._area(x))
        else:
            formula, resistance = "ΔT/q", excess / lost if lost else np.inf
        name = "surface law" if kind == "law" else kind
        film = Resistor(name=name, formula=formula, resistance=resistance, flow=outward * lost)
        ambient = Node(name="ambient", temperature=data["T_ambient"])
        if outward > 0:
            self._append(film, ambient)
        else:
            self.resistors.insert(0, film)
            self.nodes.insert(0, ambient)


def _feed(node: Node, heat: float) -> None:
    if heat:
        node.source = (node.source or 0.0) + float(heat)


def _gauss(start: float, stop: float) -> tuple[np.ndarray, np.ndarray]:
    half = (stop - start) / 2
    return start + half * (1 + _POINTS), half * _WEIGHTS
