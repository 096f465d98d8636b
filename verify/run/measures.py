"""What a model's studies measure, and the order and tolerance that each must reach."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from verify.fem.schemes import Scheme
from verify.fem.space import Space
from verify.plugin.model import Model
from verify.run.ladder import Measure
from verify.study import theory
from verify.study.norms import Norms
from verify.study.scales import Scales
from verify.study.theory import Kind


@dataclass(frozen=True)
class Expectations:
    """`values` are the quantities' best known values, which scale their errors."""

    model: Model
    scales: Scales
    values: Mapping[str, float]

    def in_space(self, space: Space, norms: Norms) -> list[Measure]:
        def order(kind: Kind) -> tuple[float, str]:
            full, limit = theory.space_order(kind, space.degree), self.model.singularity
            most = getattr(limit, kind if kind in ("L2", "H1") else "quantities", math.inf)
            return (most, limit.reason) if limit and most < full else (full, "")

        def tolerance(kind: Kind) -> float:
            # A singularity leaves quadratic elements no better than linear ones.
            degree = 1 if order(kind)[1] else space.degree
            return theory.space_tolerance(kind, degree, self.model.tolerance)

        measures, quantities = self._measures(norms, order, tolerance), self.model.quantities
        if space.degree == 1 and space.grid.dimension > 1:
            points = {q.name for q in quantities if not q.integral}
            measures = [replace(m, allows_logarithm=m.name in points) for m in measures]
        if self.model.exact and (accuracy := self.model.exact.gradient_accuracy):
            rough = {"H1", *(q.name for q in quantities if not q.is_temperature)}
            measures = [replace(m, round_off=accuracy) if m.name in rough else m for m in measures]
        return [measure for measure in measures if measure.order > 0 or measure.name != "H1"]

    def in_time(self, scheme: Scheme, norms: Norms) -> list[Measure]:
        return self._measures(
            norms,
            lambda kind: theory.time_order(
                kind, scheme.order, scheme.stage_order, self.model.problem
            ),
            lambda kind: theory.time_tolerance(kind, scheme.order, self.model.tolerance),
        )

    def _measures(
        self,
        norms: Norms,
        order: Callable[[Kind], tuple[float, str]],
        tolerance: Callable[[Kind], float],
    ) -> list[Measure]:
        def measure(
            name: str, kind: Kind, scale: float, leeway: float = 1, noise: float = 1
        ) -> Measure:
            expected, note = order(kind)
            round_off = self.scales.round_off * noise
            return Measure(name, expected, tolerance(kind) * leeway, scale, round_off, note)

        spread = self.scales.temperature_range
        slope = spread / self.model.problem.geometry.size
        # A thin layer is far steeper than the range over the size, and so is its error.
        steeper = max(1, norms.steepness / slope)
        measures = [measure("L2", "L2", spread), measure("H1", "H1", slope, steeper)]
        for quantity in self.model.quantities:
            value = self.values[quantity.name]
            kind: Kind = "integral" if quantity.integral else "point"
            scale = self.scales.of(quantity, value)
            leeway = min(1, self.scales.relative_to(quantity, value) / scale)
            # A heat rate that has all but died away keeps the noise of its larger past.
            noise = max(1, self.scales.natural_size(quantity.unit) / scale / 100)
            measures.append(measure(quantity.name, kind, scale, leeway, noise))
        return measures


def errors(
    norms: Norms, values: Mapping[str, float], references: Mapping[str, float]
) -> dict[str, float]:
    return {"L2": norms.L2, "H1": norms.H1} | {
        name: v - references[name] for name, v in values.items()
    }
