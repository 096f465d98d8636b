"""One measure over a ladder: its trend, and what else speaks for or against it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from verify.result import PASSING
from verify.study.measures import Measure, Rung
from verify.study.richardson import lasting
from verify.study.theory import Target
from verify.study.trend import observed_orders, remainders, trend
from verify.study.verdict import APPROACH, MOST_DOUBT, SLACK, Judgement, judge

# How much the best that a mesh can do varies with its few worst cells, as a share.
MESH_SCATTER = 0.3
WITHIN_THE_FIELDS_ERROR = "is within that of the temperatures themselves"
_NAMES = {"L2": "the root mean square error", "max": "the largest error"}


def with_field(rung: Rung) -> dict[str, Measure]:
    """The error between the nodes would hide a smaller one at them, so both are judged."""
    measures = {**rung.measures, **rung.integrated}
    if nodal := rung.measures.get("L2"):
        target = replace(nodal.target, note="")
        if target.scatter and target.order:  # on unlike meshes, this need only show a gross fault
            target = replace(target, order=max(target.order - APPROACH, target.order / 2))
        measures["L2 at nodes"] = replace(nodal, target=target, best=rung.integrated["L2"].best)
    return measures


def judged(name: str, rungs: Sequence[Rung], measures: Sequence[Measure]) -> Judgement:
    finest, sizes = measures[-1], [rung.size for rung in rungs]
    target, by_size = finest.target, _within_tolerance(name, finest, len(rungs))
    if target.order is None:
        return by_size
    judgement = _by_trend(sizes, measures, target.order)
    if name == "L2":
        judgement = _without_bias(judgement, rungs, finest)
    if target.is_stated and by_size.verdict not in PASSING:
        return replace(by_size, order=judgement.order)
    error = abs(finest.error) / finest.scale
    is_negligible = error <= min(finest.floor, target.tolerance)
    if judgement.verdict in ("fail", "inconclusive") and is_negligible:
        reason = f"the finest error, {error:.1e}, {WITHIN_THE_FIELDS_ERROR}"
        return Judgement("pass", reason, judgement.order)
    return judgement


def _by_trend(sizes: Sequence[float], measures: Sequence[Measure], order: float) -> Judgement:
    """No solver can beat its meshes (Céa's lemma). Where the exact field's own interpolant gains
    less from one mesh to the next than h says, the step counts for that much less."""
    finest, target = measures[-1], measures[-1].target
    errors = [measure.error / finest.scale for measure in measures]
    best = [(measure.best or 0) / finest.scale for measure in measures]
    counted = list(sizes)
    is_interpolated = len(best) > 1 and min(best) > 10 * finest.round_off
    if is_interpolated:
        for i, (coarse, fine) in enumerate(pairwise(best), 1):
            gain = max((coarse / fine) ** (1 / order), 1.01)
            counted[i] = counted[i - 1] / min(gain, sizes[i - 1] / sizes[i])
    judgement = judge(
        counted,
        errors,
        order,
        target.tolerance,
        finest.round_off,
        scatter=target.scatter,
        allows_logarithm=target.allows_logarithm,
    )
    if not is_interpolated or judgement.order is None:
        return judgement
    return _beside_meshes(judgement, sizes, errors, best, target)


def _beside_meshes(
    judgement: Judgement,
    sizes: Sequence[float],
    errors: Sequence[float],
    best: Sequence[float],
    target: Target,
) -> Judgement:
    """Where the meshes hold the order back, report the order in h beside the meshes' own."""
    order = target.order or 1
    scatter = MESH_SCATTER if target.scatter else 0
    seen, own = trend(sizes, errors, scatter), trend(sizes, best, scatter)
    if own.order >= order - SLACK:
        return judgement
    meshes = f"the exact field's own interpolant has {own.order:.2f} on these meshes"
    if target.corner:
        meshes += f", with {target.corner}"
    if judgement.verdict != "pass":
        reason = f"{judgement.reason}, after allowing that {meshes}"
        return replace(judgement, reason=reason, order=seen.order)
    found = f"the order is {seen.order:.2f}, and {meshes}"
    if own.order + min(own.doubt, MOST_DOUBT) < target.least - APPROACH:
        reason = f"{found}, so they are too coarse to show the order {order:g}: add a finer level"
        return Judgement("inconclusive", reason, seen.order, final=False)
    reason = f"{found}, so they can show no more; the finest error is {errors[-1]:.1e}"
    return replace(judgement, reason=reason, order=seen.order, expected=round(own.order, 2))


def _within_tolerance(name: str, measure: Measure, levels: int) -> Judgement:
    error, tolerance = abs(measure.error), measure.target.tolerance * measure.scale
    if not math.isfinite(error):
        return Judgement("error", "the error is NaN or infinite, so nothing can be judged")
    what = _NAMES.get(name, "the error")
    if levels > 1:
        what += " of the finest level"
    found = f"{what} is {error:.3g} {measure.unit}".rstrip()
    allowed = f"the tolerance of {tolerance:g} {measure.unit}".rstrip()
    if error <= tolerance:
        return Judgement("pass", f"{found}, within {allowed}")
    if error <= measure.round_off * measure.scale:
        reason = f"{found}, above {allowed} but within the file's round-off: write more digits"
        return Judgement("inconclusive", reason)
    return Judgement("fail", f"{found}, above {allowed}", final=False)


def _without_bias(judgement: Judgement, rungs: Sequence[Rung], norm: Measure) -> Judgement:
    """A wrong coefficient may cancel the mesh's error, and mimic a good order for a while.

    A norm hides that, but the mean of the errors at the points keeps its sign.
    """
    finest = [rung.errors for rung in rungs[-3:] if rung.errors]
    order, noise = norm.target.order or 1, 2 * norm.round_off * norm.scale
    if judgement.verdict not in ("pass", "inconclusive") or len(finest) < 3:
        return judgement
    if noise >= finest[-1].L2:
        return judgement
    sizes, means = [errors.level.size for errors in finest], [errors.mean for errors in finest]
    bias = lasting(sizes, means, order) or 0
    if abs(bias) > max((0.2 + 5 * norm.target.scatter) * finest[-1].L2, noise):
        heads = f"the mean error heads for {bias:.2g} {norm.unit}, not for zero"
        if judgement.verdict == "pass":
            reason = f"{judgement.reason}, but {heads}: add a finer level"
            return Judgement("inconclusive", reason, judgement.order, final=False)
        reason = f"{heads}, so a different problem was solved"
        return Judgement("fail", reason, judgement.order, final=False)
    _, before, last = (o or 0 for o in observed_orders(sizes, [e.L2 for e in finest]))
    has_leapt = last - order > max(APPROACH, 2.5 * abs(before - order)) + 10 * norm.target.scatter
    # Values may converge faster than theory. Then what is left beside h^p fades too.
    fading = observed_orders(sizes[1:], remainders(sizes, means, order))[-1] or 0
    if judgement.verdict == "pass" and has_leapt and fading < order:
        reason = (
            f"the order leaps from {before:.2f} to {last:.2f}, as it does where two errors "
            "cancel: add a finer level"
        )
        return Judgement("inconclusive", reason, judgement.order, final=False)
    return judgement
