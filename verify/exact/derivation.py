"""The data that a chosen temperature needs, found with SymPy.

Each law is stated afresh: if it were the solver's, a mistake in one would cancel.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np
import sympy

from verify.errors import InputError
from verify.exact.modes import POWERS
from verify.exact.symbolic import NORMAL, as_data, as_expression, symbol
from verify.problem.block import Block
from verify.problem.conditions import (
    STEFAN_BOLTZMANN,
    BoundaryLaw,
    Condition,
    Contact,
    Convection,
    FixedTemperature,
    Gap,
    Heater,
    HeatFlux,
    LumpedMass,
    Radiation,
)
from verify.problem.gaps import layer_in
from verify.problem.problem import Problem


class Derivation:
    def __init__(self, outline: Problem, temperature: Any) -> None:
        self.outline, self.body = outline, outline.geometry
        self.axes, self.t = [symbol(name) for name in self.body.coordinates], symbol("t")
        allowed = (*self.body.coordinates, "t") if outline.is_transient else self.body.coordinates
        by_region = isinstance(temperature, Mapping)
        outline._require_each_region(temperature, "temperature")
        has_parts = by_region or isinstance(outline.materials, Mapping) or outline.interfaces
        self.is_whole = not has_parts
        self.T = {
            region: as_expression(temperature[region] if by_region else temperature, allowed)
            for region in self.body.regions
        }
        self.flux = {region: self._flux(region) for region in self.body.regions}

    def problem(self) -> Problem:
        outline, regions = self.outline, self.body.regions
        names = [name for name in self.body.boundaries if name not in self.body.sides]
        stated = {c.boundary for c in outline.conditions if not isinstance(c, LumpedMass)}
        stated |= {periodic.other for periodic in outline.periodic}
        unstated = [HeatFlux(name) for name in names if name not in stated]
        conditions = [*outline.conditions, *unstated]
        data = cache(as_data)  # regions with the same expression share one function
        materials = {
            r: replace(outline.material(r), generation=data(self._generation(r))) for r in regions
        }
        starts = {region: data(self.T[region].subs(self.t, 0)) for region in regions}
        is_one = self.is_whole and len(self.body.sides) < 2
        start = starts[regions[0]] if is_one else starts
        return replace(
            outline,
            materials=materials[regions[0]] if is_one else materials,
            conditions=[self._completed(c) if c.boundary in names else c for c in conditions],
            interfaces=[*outline.interfaces, *self._heaters()],
            T_initial=start if outline.is_transient else None,
        )

    def _at(self, data: Any, T: Any) -> Any:
        return as_expression(data).subs(symbol("T"), T)

    def _flux(self, region: str) -> list[Any]:
        material, T = self.outline.material(region), self.T[region]
        gradient = [T.diff(axis) for axis in self.axes]
        k = [[self._at(entry, T) for entry in row] for row in material.k_rows]
        if material.is_isotropic:
            return [-k[0][0] * slope for slope in gradient]
        return [-sum(a * b for a, b in zip(row, gradient, strict=True)) for row in k]

    def _generation(self, region: str) -> Any:
        body, T, flux = self.body, self.T[region], self.flux[region]
        weight = self.axes[0] ** POWERS[body.system]
        if body.section:
            weight = self._at(body.section.area, T)
        source = sum(q.diff(axis) for q, axis in zip(flux, self.axes, strict=True))
        source += flux[0] * weight.diff(self.axes[0]) / weight
        if name := body.side_of(region):
            assert body.section
            side = self.outline.condition(name)
            entering = side.data.get("absorbed", side.data.get("inflow", 0))
            leaving = self._leaving(side, T) - self._at(entering, T)
            source += leaving * self._at(body.section.perimeter, T) / weight
        if self.outline._stores_heat:
            velocity = np.broadcast_to(self.outline.velocity or 0, len(self.axes)).tolist()
            carried = sum(v * T.diff(axis) for v, axis in zip(velocity, self.axes, strict=True))
            source += self._capacity(region) * (T.diff(self.t) + carried)
        return source

    def _capacity(self, region: str) -> Any:
        material, T = self.outline.material(region), self.T[region]
        capacity = self._at(material.density, T) * self._at(material.specific_heat, T)
        if not (melting := material.melting):
            return capacity
        if melting.T_end == melting.T:
            raise InputError("a manufactured solution melts over a range, so it needs T_liquid")
        latent = self._at(material.density, melting.T) * melting.latent_heat
        is_within = sympy.Heaviside(T - melting.T) - sympy.Heaviside(T - melting.T_end)
        return capacity + latent / (melting.T_end - melting.T) * is_within.rewrite(sympy.Piecewise)

    def _completed(self, condition: Condition) -> Condition:
        if isinstance(condition, LumpedMass):
            return replace(condition, T_initial=None)
        if not condition.data:
            return condition
        region = self._behind(condition.boundary)
        T = self.T[region]
        outflow = sum(q * n for q, n in zip(self.flux[region], NORMAL, strict=False))
        for mass in self.outline.masses:
            if mass.boundary == condition.boundary:
                outflow -= mass.capacity * T.diff(self.t)
        if isinstance(condition, FixedTemperature):
            return replace(condition, T=as_data(T))
        if isinstance(condition, HeatFlux):
            return replace(condition, inflow=as_data(-outflow))
        if isinstance(condition, Convection | Radiation | BoundaryLaw):
            return replace(condition, absorbed=as_data(self._leaving(condition, T) - outflow))
        return condition

    def _behind(self, boundary: str) -> str:
        if self.is_whole:
            return self.body.regions[0]
        block = self._block()
        regions = {block.tiles[face.tile] for face in block.faces[boundary]}
        if len(regions) > 1:
            raise InputError(
                f"'{boundary}' borders several regions of a manufactured solution: "
                "give each part of it a name, with shapes.tiled(boundary=...)"
            )
        return regions.pop()

    def _block(self) -> Block:
        if not isinstance(self.body, Block):
            raise InputError("on a mesh from a file, a manufactured solution takes one material")
        return self.body

    def _leaving(self, condition: Condition, T: Any) -> Any:
        """The flux that a boundary's law gives off, before anything is absorbed."""
        if isinstance(condition, BoundaryLaw):
            return self._at(condition.flux, T)
        if not isinstance(condition, Convection | Radiation):
            return 0
        T_ambient = self._at(condition.T_ambient, T)
        flux = self._at(condition.h, T) * (T - T_ambient)
        if isinstance(condition, Radiation):
            flux += self._at(condition.emissivity, T) * self._black(T, T_ambient)
        return flux

    def _black(self, T: Any, T_other: Any) -> Any:
        zero = self.outline.absolute_zero
        return STEFAN_BOLTZMANN * ((T - zero) ** 4 - (T_other - zero) ** 4)

    def _heaters(self) -> Iterator[Heater]:
        """One on each side of a contact or a gap, and one between regions that are joined."""
        if self.outline.heaters:
            raise InputError("a manufactured solution derives its own heaters")
        if self.is_whole:
            return
        for first, second in combinations(self.body.regions, 2):
            if not (faces := self._block().faces_between(first, second)):
                continue
            if len({(face.axis, face.end) for face in faces}) > 1:
                raise InputError(
                    f"a manufactured interface must be flat, and {first}|{second} is not"
                )
            axis, outward = faces[0].axis, faces[0].outward
            arriving, onward = (outward * self.flux[region][axis] for region in (first, second))
            if self.outline.interface(first, second) in self.outline._cuts:
                crossing = self._crossing(first, second)
                yield Heater(first, second, as_data(crossing - arriving))
                yield Heater(second, first, as_data(onward - crossing))
            else:
                radiated = self._radiated(first, second) + self._radiated(second, first)
                yield Heater(first, second, as_data(onward - arriving + radiated))

    def _crossing(self, first: str, second: str) -> Any:
        law, one, other = self.outline.interface(first, second), self.T[first], self.T[second]
        if isinstance(law, Contact):
            return (one - other) / self._at(law.resistance, (one + other) / 2)
        assert isinstance(law, Gap)
        return self._black(one, other) / (1 / law.first_emissivity + 1 / law.second_emissivity - 1)

    def _radiated(self, region: str, through: str) -> Any:
        """From a region's face, through a transparent layer, to the region beyond that."""
        flux = 0
        for gap in self.outline.gaps:
            if region == gap.first:
                beyond, own, other = gap.second, gap.first_emissivity, gap.second_emissivity
            elif region == gap.second:
                beyond, own, other = gap.first, gap.second_emissivity, gap.first_emissivity
            else:
                continue
            layer = layer_in(self.body, Gap(region, beyond, own, other))
            if layer and layer.region == through:
                facing = self.T[beyond].subs(self.axes[layer.axis], layer.far)
                ratio = layer.area_ratio
                resistance = max(1, ratio) + (1 / own - 1) + ratio * (1 / other - 1)
                flux += self._black(self.T[region], facing) / resistance
        return flux
