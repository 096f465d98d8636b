"""The files as levels, from coarse to fine."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from verify.errors import InputError
from verify.problem.problem import Problem
from verify.solvers.files.frames import Frame
from verify.solvers.files.reading import Reading
from verify.solvers.files.request import Request
from verify.solvers.files.spacing import Spacing, spacing_of
from verify.study.points import Sampled

LEAST_RATIO = 1.02  # sizes closer than this are one level


@dataclass(frozen=True, eq=False)
class File:
    reading: Reading
    frame: Frame
    h: float
    level: Sampled

    @property
    def name(self) -> str:
        return str(self.reading.snapshot.path)


def levels_of(
    readings: Sequence[Reading], frames: Sequence[Frame], request: Request, problem: Problem
) -> tuple[list[File], Literal["space", "time"]]:
    """The files from coarse to fine, and what they refine."""
    is_transient = problem.is_transient
    spacings = [spacing_of(*pair) for pair in zip(readings, frames, strict=True)]
    hs = request.h or _mesh_sizes(spacings)
    dts = request.dt or [reading.step if is_transient else None for reading in readings]
    in_time = len(hs) > 1 and max(hs) <= LEAST_RATIO * min(hs) and all(dts)
    files = [
        File(reading, frame, h, _sampled(reading, frame, spacing, dt if dt and in_time else h, dt))
        for reading, frame, spacing, h, dt in zip(readings, frames, spacings, hs, dts, strict=True)
    ]
    files.sort(key=lambda file: -file.level.size)
    for coarse, fine in pairwise(files):
        if coarse.level.size <= LEAST_RATIO * fine.level.size:
            raise InputError(
                f"{coarse.name} and {fine.name} have the same mesh size, {fine.h:.3g} m"
                + (", and the same time between records" if in_time else "")
                + ", so neither is the finer. "
                + ("If their time steps differ, give --dt. " if is_transient else "")
                + "If they sample different meshes at the same points, give --h."
            )
    return files, "time" if in_time else "space"


def file_of(reading: Reading, frame: Frame, h: float, dt: float | None) -> File:
    """A level whose sizes are known."""
    return File(reading, frame, h, _sampled(reading, frame, spacing_of(reading, frame), h, dt))


def _mesh_sizes(spacings: Sequence[Spacing]) -> list[float]:
    """If only some directions are refined, the mean cell would overstate the order."""
    along = np.array([spacing.along for spacing in spacings])
    if along.all():
        refinement = np.ptp(np.log(along), axis=0)
        if refinement.min() < 0.8 * refinement.max():
            return list(map(float, along[:, refinement.argmax()]))
    return [spacing.h for spacing in spacings]


def _sampled(
    reading: Reading, frame: Frame, spacing: Spacing, size: float, dt: float | None
) -> Sampled:
    weights = spacing.weights
    return Sampled(
        times=reading.moments,
        points=frame.points(reading.snapshot.positions),
        temperature=reading.snapshot.values,
        weights=weights if weights.any() else np.ones(len(weights)),
        size=size,
        dt=dt,
        temperature_noise=reading.temperature_noise,
        position_noise=reading.position_noise,
    )
