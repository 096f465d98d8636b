"""Which of a case's models a file holds, and in which coordinates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from verify.errors import InputError
from verify.exact.base import Widened
from verify.plugin.model import Model
from verify.solvers.files.coverage import outside, uncovered
from verify.solvers.files.frames import Frame, frames
from verify.solvers.files.parts import fitted
from verify.solvers.files.reading import Reading
from verify.solvers.files.spacing import stations
from verify.study.points import Sampled, errors_of, some
from verify.study.reference import exact_at

FACETS = 0.03  # the share of a curved body that a mesh's straight edges may miss


@dataclass(frozen=True, eq=False)
class Match:
    model: Model
    frame: Frame


def match(reading: Reading, models: Sequence[Model], time: float | None) -> Match:
    """The model of most dimensions whose body the file fills, or else the nearest to that.

    A widened model is the 1-D problem again, which can be compared on a mesh of any shape.
    """
    snapshot = reading.snapshot
    models = [model for model in models if not isinstance(model.exact, Widened)] or models
    matches = [
        Match(model, frame)
        for model in sorted(models, key=lambda model: -model.problem.geometry.dimension)
        for frame in frames(model.problem.geometry, snapshot.coordinates)
    ]
    if not matches:
        needed = ", ".join(models[0].problem.geometry.coordinates)
        raise InputError(
            f"{snapshot.path} has the coordinates {', '.join(snapshot.coordinates)}, "
            f"and the {models[0].kind} model needs {needed}"
        )
    lines = zip(snapshot.coordinates, snapshot.positions.T, strict=True)
    resolved = {name for name, x in lines if len(stations(x, reading.position_noise)[0]) > 2}
    matches = [m for m in matches if not _takes_thickness(m.frame, resolved)] or matches
    if reading.moments is not None:
        return _of_probes(reading, matches)
    matches = [_fitted(match, reading, time) for match in matches]
    if len(matches) == 1:
        return matches[0]
    strays = [_stray_share(reading, match.frame) for match in matches]
    if min(strays) > 0:  # most likely the wrong unit, so the plainest reading says most
        simplest = min(match.frame.body.dimension for match in matches)
        return next(m for m in matches if m.frame.body.dimension <= max(len(resolved), simplest))
    inside = [match for match, stray in zip(matches, strays, strict=True) if not stray]
    gaps = [max(uncovered(reading, match.frame)[0], FACETS) for match in inside]
    best = [match for match, gap in zip(inside, gaps, strict=True) if gap == min(gaps)]
    # A square strip or a thin ring fits in more than one way, each of which is the same problem.
    best = [match for match in best if match.model is best[0].model]
    if len(best) == 1:
        return best[0]
    return min(best, key=lambda match: _error(reading, match, time))


def framed(reading: Reading, best: Match, time: float | None) -> Frame:
    """For another level of the same ladder."""
    if reading.snapshot.coordinates != best.frame.columns:
        return match(reading, [best.model], time).frame
    if reading.moments is not None:
        return best.frame
    plain = replace(best, frame=replace(best.frame, ends={}, planes=()))
    # A coarse level's few points may lie on one side of a plane by chance, so the planes stay.
    return replace(_fitted(plain, reading, time).frame, planes=best.frame.planes)


def _fitted(match: Match, reading: Reading, time: float | None) -> Match:
    if match.model.exact is None:
        return match
    return replace(match, frame=fitted(match.frame, reading, exact_at(match.model, time)))


def _of_probes(reading: Reading, matches: Sequence[Match]) -> Match:
    """Probes fill no body. So take the simplest reading that uses their coordinates and holds them."""
    snapshot = reading.snapshot
    lines = zip(snapshot.coordinates, snapshot.positions.T, strict=True)
    used = {name for name, x in lines if x.any()}

    def awkwardness(match: Match) -> tuple[float, int, int]:
        idle = used - {*"".join(match.frame.sources)}
        return _stray_share(reading, match.frame), len(idle), match.frame.body.dimension

    return min(matches, key=awkwardness)


def _takes_thickness(frame: Frame, resolved: set[str]) -> bool:
    """Whether an axis that is one cell thick stands for a coordinate, while a finer one is idle."""
    idle = resolved - {*"".join(frame.sources)}
    return bool(idle) and any(resolved.isdisjoint(axes) for axes in frame.sources)


def _stray_share(reading: Reading, frame: Frame) -> float:
    positions = reading.snapshot.positions
    points = frame.points(positions[some(len(positions), 5000)])
    return float(outside(reading, frame, points).mean())


def _error(reading: Reading, match: Match, time: float | None) -> float:
    """The spread of the error, so that a constant offset does not choose the frame."""
    snapshot = reading.snapshot
    if match.model.exact is None:
        return 0.0
    level = Sampled(
        points=snapshot.positions.T,
        temperature=snapshot.values,
        weights=np.ones(len(snapshot.values)),
        size=1,
        position_noise=reading.position_noise,
    ).thinned(2000)
    level = replace(level, points=match.frame.points(level.points.T))
    errors = errors_of(level, exact_at(match.model, time)).values
    return float(np.nan_to_num(errors.std(), nan=np.inf))
