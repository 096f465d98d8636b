"""A result file in the case's units, and the time at which it is to be compared."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from verify.arrays import Array
from verify.errors import InputError
from verify.files.results import Snapshot, read_as_of
from verify.files.results.choose import TIME_TOLERANCE
from verify.files.results.history import read_history, states_its_probes
from verify.files.results.precision import rounding
from verify.problem.problem import Problem
from verify.solvers.files.request import Request
from verify.units import convert


@dataclass(frozen=True, eq=False)
class Reading:
    """A snapshot in metres, seconds and the case's scale, with how far storing it has moved it."""

    snapshot: Snapshot
    temperature_noise: float
    position_noise: float
    moments: Array | None = None  # the time of each value, in a history

    @property
    def step(self) -> float | None:
        """The mean time between records. Two records are only a start and an end."""
        times = np.unique(self.snapshot.times)
        return float(np.ptp(times) / (len(times) - 1)) if len(times) > 2 else None


def read(
    path: Path, problem: Problem, request: Request | None = None, *, as_history: bool = False
) -> Reading:
    request = request or Request(files=(path,), tolerance=1)
    if as_history or request.probes or states_its_probes(path):
        if not problem.is_transient or request.time:
            why = "--time chooses a record of a field" if request.time else "the case is steady"
            raise InputError(
                f"{path} is read as a history, but {why}: see --quantity for one value"
            )
        history = read_history(path, request.field, request.probes, request.columns)
        if request.probes:  # whose places are in metres already
            request = replace(request, length_unit=None)
        return _converted(history.snapshot, problem, request, history.moments)
    try:
        stored = read_as_of(path, request.field, request.time, request.columns)
        if request.in_batch and stored.times == (0,):
            stored = read_as_of(path, request.field, problem.duration, request.columns)
        return _converted(stored, problem, request)
    except InputError as error:
        if problem.is_transient and "no column is a coordinate" in str(error):
            raise InputError(f"{error}. If it is a history, say where with --probe") from None
        raise


def _converted(
    stored: Snapshot, problem: Problem, request: Request, moments: Array | None = None
) -> Reading:
    units, mesh = stored.units, stored.mesh
    try:
        length = _unit(units.length, request.length_unit, "m", "--length-unit")
        scale = _unit(units.values, request.temperature_unit, problem.scale, "--temperature-unit")
        metres, seconds = float(convert(1, length, "m")), float(convert(1, units.time or "s", "s"))
        values = convert(stored.values, scale, problem.scale)
        degree = float(np.ptp(convert([0, 1], scale, problem.scale)))
    except InputError as error:
        raise InputError(f"{stored.path}: {error}") from None
    snapshot = replace(
        stored,
        values=values,
        positions=metres * stored.positions,
        mesh=mesh and replace(mesh, points=metres * mesh.points),
        time=stored.time and seconds * stored.time,
        times=tuple(seconds * time for time in stored.times),
    )
    return Reading(
        snapshot,
        degree * rounding(stored.values, stored.precision.values),
        metres * rounding(stored.points, stored.precision.coordinates),
        None if moments is None else seconds * moments,
    )


def _unit(stated: str | None, option: str | None, default: str, name: str) -> str:
    """A bare C or F would otherwise be a coulomb or a farad."""
    degrees = {"c": "°C", "°c": "°C", "f": "°F", "°f": "°F", "k": "K"}
    stated, option = (unit and degrees.get(unit.lower(), unit) for unit in (stated, option))
    if stated and option:
        in_file, asked = (convert([0, 1], unit, default) for unit in (stated, option))
        if not np.allclose(in_file, asked, rtol=1e-9, atol=0):
            raise InputError(f"the file says {stated}, but {name} says {option}")
    return stated or option or default


def time_compared(readings: Sequence[Reading], asked: float | None, duration: float) -> float:
    """The time asked for, or the one at which all the files end, or else the case's own."""
    stated = [r.snapshot.time for r in readings if r.snapshot.time is not None]
    for snapshot in (reading.snapshot for reading in readings):
        if snapshot.time is not None and snapshot.time <= 0:
            raise InputError(
                f"{snapshot.path} ends at t = {snapshot.time:g}: "
                "that is the initial state, which verifies nothing. If its program wrote 0 for "
                "want of a time, give the true one with --time"
            )
    if asked or len(stated) < len(readings) or same_time(stated[0], duration):
        return asked or duration
    return stated[0] if all(same_time(time, stated[0]) for time in stated) else duration


def same_time(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1.01 * TIME_TOLERANCE)
