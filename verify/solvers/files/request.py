"""What the user asked of a grading."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from verify.errors import InputError
from verify.files.probe import Probe
from verify.plugin.parameters import Value


@dataclass(frozen=True, kw_only=True)
class Request:
    """`h` and `dt` hold a size for each file in turn, where the files cannot tell."""

    files: tuple[Path, ...]
    order: float | None = None
    tolerance: float | None = None
    changes: Mapping[str, Value] = field(default_factory=dict)
    model: str | None = None
    variant: str | None = None
    time: float | None = None
    length_unit: str | None = None
    temperature_unit: str | None = None
    h: tuple[float, ...] = ()
    dt: tuple[float, ...] = ()
    probes: tuple[Probe, ...] = ()
    quantities: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # as typed, by file
    columns: str | None = None
    in_batch: bool = False  # where the export has stated the time, and --time cannot
    field: str | None = None

    def __post_init__(self) -> None:
        if self.order is None and self.tolerance is None:
            raise InputError(
                "say what to judge: --order P for a ladder of files, --tolerance X for the "
                "largest error, or both"
            )
        if self.time == 0:
            raise InputError("--time 0 is the initial state, which verifies nothing")
        numbers = [("order", self.order), ("tolerance", self.tolerance), ("time", self.time)]
        for name, value in numbers + [("h", h) for h in self.h] + [("dt", dt) for dt in self.dt]:
            if value is not None and not 0 < value < math.inf:
                raise InputError(f"--{name} must be positive and finite, not {value:g}")
        if self.order is not None and self.order < 0.25:
            raise InputError(f"--order {self.order:g} is too low to tell from no convergence")
        if self.order is not None and len(self.files) == 1:
            raise InputError(
                "--order needs a file for each of three or more levels; "
                "a single file is judged by --tolerance alone"
            )
        for name, sizes in (("h", self.h), ("dt", self.dt)):
            if sizes and len(sizes) != len(self.files):
                raise InputError(f"--{name} gives {len(sizes)} sizes for {len(self.files)} files")
        for name, values in self.quantities.items():
            if len(values) != len(self.files):
                count = f"{len(values)} values for {len(self.files)} files"
                raise InputError(f"--quantity {name} gives {count}")
        places = [path.resolve() for path in self.files]
        for path, place in zip(self.files, places, strict=True):
            if places.count(place) > 1:
                raise InputError(f"{path} is given twice: each level needs a file of its own")
