"""Which field, and which record, the user means."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from verify.errors import InputError, unknown

TEMPERATURE_NAMES = ("t", "temp", "temperature", "ndtemp", "nt", "nt11", "static temperature")
TIME_TOLERANCE = 5e-6  # relative: times are often printed with six digits


class OnlyTimeZero(InputError):
    """Many programs write the time 0 where they have none."""


def choose_field(scalars: Sequence[str], wanted: str | None, *, others: Sequence[str] = ()) -> str:
    """One of the names. A lone scalar needs no telling name, but `others` (ids, vectors) do."""
    names = list(dict.fromkeys([*scalars, *others]))
    if not names:
        raise InputError("the file holds no field of results")
    if wanted in names:
        return wanted
    if wanted is None:
        matches = [name for name in names if name.lower() in TEMPERATURE_NAMES]
        matches = matches or list(dict.fromkeys(scalars))
    else:
        matches = [name for name in names if name.lower() == wanted.lower()]
        if not matches:
            raise unknown("field", wanted, names)
    if len(matches) != 1:
        choices = ", ".join(matches or names)
        raise InputError(f"no field is plainly the temperature; choose with --field: {choices}")
    return matches[0]


def time_of_folder(path: Path) -> list[float]:
    """OpenFOAM keeps its samples in postProcessing/NAME/TIME/."""
    folder = path.absolute().parent
    is_time = re.fullmatch(r"\d+(\.\d+)?(e[-+]\d+)?", folder.name)
    return [float(folder.name)] if is_time and "postProcessing" in folder.parts[-4:-2] else []


def choose_record(times: Sequence[float], wanted: float | None) -> int:
    """The index of the record at this time, or of the last. Of two at one time, the later."""
    if not times:
        raise InputError("the file holds no record of results")
    if not np.isfinite(times).all():
        raise InputError("the time of a record is not a finite number")
    if wanted is None:
        return len(times) - 1
    distances = np.abs(np.array(times) - wanted)
    nearest = len(times) - 1 - int(distances[::-1].argmin())
    if distances[nearest] > TIME_TOLERANCE * abs(wanted):
        span = f" of {len(times)}, from {min(times):g} to {max(times):g}," if len(times) > 1 else ""
        error = InputError if any(times) else OnlyTimeZero
        raise error(
            f"there is no record at time {wanted:.9g}; the nearest{span} is at {times[nearest]:.9g}"
        )
    return nearest
