"""The two studies of a ladder: of the root mean square error, and of the largest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from verify.grade.errors import Errors, lasting
from verify.grade.ladder import Ladder
from verify.plugin.model import Model
from verify.result import PASSING, Level, Study
from verify.run.ladder import finite
from verify.study.scales import Scales
from verify.study.verdict import Judgement, judge, observed_orders

COARSEST_ROUND_OFF = 1e-3  # of the range: above this, "exact" could hide a wrong coefficient
_ELEMENTS = {"nodes": "nodal values", "cells": "cell values", "points": "point values"}
_NORMS = {
    "nodes": "at the nodes, weighted by the volume round each. Nodal values may be exact, or "
    "converge faster than the field between them, which is not measured",
    "cells": "at the centroids of the cells, weighted by their volumes",
    "points": "over the table's points, of which those on the boundary count half",
}


@dataclass(frozen=True, eq=False)
class Grader:
    model: Model
    ladder: Ladder
    errors: Sequence[Errors]
    scales: Scales
    order: float | None
    tolerance: float | None  # in the case's temperature unit

    def studies(self) -> list[Study]:
        return [self._of_mean(), self._of_largest()]

    @property
    def span(self) -> float:
        return self.scales.temperature_range

    @property
    def round_off(self) -> float:
        return self.scales.round_off + max(e.round_off for e in self.errors) / self.span

    def _of_mean(self) -> Study:
        values = [errors.L2 for errors in self.errors]
        limit = self._limit(0.05 if (self.order or 0) < 1.5 else 0.01)
        if self.order is None:
            judgement = self._within_tolerance("the root mean square error", values[-1], limit)
        else:
            judgement = self._without_bias(self._converges(values, self.order, limit), self.order)
        location = self.ladder.rungs[-1].reading.snapshot.location
        note = (
            f"L2 is the root mean square of the error {_NORMS[location]}. Errors are shares of the "
            f"temperature range, {self.span:.4g} {self.model.problem.scale}; the column of values "
            f"gives them in {self.model.problem.scale}."
        )
        return self._study("L2", values, judgement, self.order, limit, note)

    def _of_largest(self) -> Study:
        values, limit = [errors.largest for errors in self.errors], self._limit(0.1)
        # Beside a jump in the boundary's temperature, the error is the same on every mesh.
        has_jump = self.model.singularity and self.model.singularity.H1 == 0
        if self.order is None or has_jump:
            judgement = self._within_tolerance("the largest error", values[-1], limit)
            return self._study("max", values, judgement, None, limit, "")
        order = max(self.order - 1, self.order / 2)
        judgement = self._converges(values, order, limit)
        if self.tolerance is not None:
            within = self._within_tolerance("the largest error", values[-1], limit)
            if within.verdict not in PASSING:
                judgement = Judgement(within.verdict, within.reason, judgement.order)
        note = (
            f"The largest error need only fall at order {order:g}: at a corner or on an irregular "
            "mesh, that of a correct solver falls more slowly and less evenly than the mean."
        )
        return self._study("max", values, judgement, order, limit, note)

    def _limit(self, default: float) -> float:
        """Without a tolerance there is still a limit, so that a huge error cannot pass."""
        return default if self.tolerance is None else self.tolerance / self.span

    def _converges(self, values: list[float], order: float, limit: float) -> Judgement:
        sizes = [errors.level.size for errors in self.errors]
        judgement = judge(sizes, [v / self.span for v in values], order, limit, self.round_off)
        if judgement.verdict == "exact" and self.round_off > COARSEST_ROUND_OFF:
            reason = (
                f"the files' round-off, {self.round_off:.1e} of the temperature range, "
                "hides the error at every level: write more digits"
            )
            return Judgement("inconclusive", reason)
        return judgement

    def _within_tolerance(self, what: str, error: float, limit: float) -> Judgement:
        tolerance = self.tolerance or limit * self.span
        if not math.isfinite(error):
            return Judgement("error", "the error is NaN or infinite, so nothing can be judged")
        unit = self.model.problem.scale
        found = f"{what}{' of the finest level' * (len(self.errors) > 1)} is {error:.3g} {unit}"
        allowed = f"the tolerance of {tolerance:g} {unit}"
        if error <= tolerance:
            return Judgement("pass", f"{found}, within {allowed}")
        if error <= self.errors[-1].round_off:
            reason = f"{found}, above {allowed} but within the file's round-off: write more digits"
            return Judgement("inconclusive", reason)
        return Judgement("fail", f"{found}, above {allowed}")

    def _without_bias(self, judgement: Judgement, order: float) -> Judgement:
        """A wrong coefficient may cancel the mesh's error, and mimic a good order for a while."""
        finest, noise = self.errors[-3:], 2 * self.round_off * self.span
        if judgement.verdict not in ("pass", "inconclusive") or len(finest) < 3:
            return judgement
        if noise >= finest[-1].L2:
            return judgement
        sizes = [errors.level.size for errors in finest]
        bias = lasting(sizes, [errors.mean for errors in finest], order) or 0
        if abs(bias) > max(0.2 * finest[-1].L2, noise):
            heads = f"the mean error heads for {bias:.2g} {self.model.problem.scale}, not for zero"
            if judgement.verdict == "pass":
                reason = f"{judgement.reason}, but {heads}: add a finer level"
                return Judgement("inconclusive", reason, judgement.order)
            return Judgement("fail", f"{heads}, so a different problem was solved", judgement.order)
        _, before, last = (o or 0 for o in observed_orders(sizes, [e.L2 for e in finest]))
        if judgement.verdict == "pass" and last - order > max(0.5, 2.5 * abs(before - order)):
            reason = (
                f"the order leaps from {before:.2f} to {last:.2f}, as it does where two errors "
                "cancel: add a finer level"
            )
            return Judgement("inconclusive", reason, judgement.order)
        return judgement

    def _study(
        self,
        measure: str,
        values: list[float],
        judgement: Judgement,
        expected: float | None,
        limit: float,
        note: str,
    ) -> Study:
        rungs = self.ladder.rungs
        orders = observed_orders([r.level.size for r in rungs], [v / self.span for v in values])
        if max(values) <= self.round_off * self.span:  # the order of noise means nothing
            orders = [None] * len(rungs)
        return Study(
            model=self.model.kind,
            variant=self.model.label,
            element=_ELEMENTS[rungs[-1].reading.snapshot.location],
            refines=self.ladder.refines,
            measure=measure,
            expected_order=expected,
            observed_order=orders[-1] if judgement.order is None else judgement.order,
            tolerance=limit,
            round_off=self.round_off,
            verdict=judgement.verdict,
            reason=judgement.reason,
            note=note,
            levels=[
                Level(
                    h=rung.h,
                    dt=rung.level.dt,
                    dofs=len(rung.level.temperature),
                    error=finite(value / self.span),
                    order=order,
                    value=finite(value),
                    file=rung.name,
                )
                for rung, value, order in zip(rungs, values, orders, strict=True)
            ],
        )
