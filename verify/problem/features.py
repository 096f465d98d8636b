"""The jumps, kinks and narrow features of a problem's data, on which steps and cells are put."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise, product

import numpy as np

from verify.arrays import Array
from verify.problem.data import Datum, EarlierState, arguments
from verify.problem.domain import Domain, domains
from verify.problem.geometry import NEARNESS
from verify.problem.problem import Problem
from verify.problem.scan import EPSILON, JUMP, SMOOTH, Break, Line, merged
from verify.problem.table import Table

HAIR = 1e-13  # of the duration: breaks that are closer than this count as one
MOST_CHORDS = 6  # a slanted crack has another on every line
SHIFT = 1e-7  # to a neighbouring line, which shows whether an edge runs square to the first


@dataclass(frozen=True, kw_only=True)
class Feature(Break):
    """A break of one datum, in the axis's own unit. Round a narrow feature, it is a smooth one."""

    domain: Domain
    axis: str
    is_slanted: bool = False  # whether it lies elsewhere on a neighbouring line


@lru_cache(maxsize=32)
def features(problem: Problem) -> "Features":
    return Features(problem)


class Features:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._found: dict[object, list[Feature]] = {}
        self._cuts: dict[tuple[str, float, float], list[float]] = {}

    def along(self, axis: str) -> list[Feature]:
        """Along a coordinate, or the time "t"."""
        if axis not in self._found:
            self._found[axis] = _survey(self.domains, axis)
            if axis != "t":
                for earlier in self.earlier:
                    self._found[axis] += features(earlier).along(axis)
        return self._found[axis]

    def in_temperature(self, low: float, high: float) -> list[Feature]:
        """The jumps and kinks between two temperatures."""
        return [f for f in self.along_temperature(low, high) if f.smoothness < SMOOTH]

    def along_temperature(self, low: float, high: float, of: Sequence[str] = ()) -> list[Feature]:
        """Jumps, kinks and the cuts round narrow features: of all data, or of that named in `of`."""
        if (key := (low, high, *of)) not in self._found:
            chosen = (domain for domain in self.domains if not of or domain.datum.name in of)
            found = _survey([domain.with_temperatures(low, high) for domain in chosen], "T")
            margin = 1e-6 * (high - low)  # a table often ends at a held temperature
            self._found[key] = inside(found, low + margin, high - margin)
        return self._found[key]

    def cuts(self, axis: str, low: float, high: float) -> list[float]:
        """Where to cut a range, so that the data is plain in each piece."""
        if (axis, low, high) not in self._cuts:
            gap = (HAIR if axis == "t" else NEARNESS) * (high - low)
            found = (replace(f, doubt=max(f.doubt, gap / 4)) for f in self.along(axis))
            within = (f for f in found if min(f.at - low, high - f.at) > max(gap, f.doubt))
            self._cuts[axis, low, high] = [feature.at for feature in merged(within)]
        return self._cuts[axis, low, high]

    def pieces(self, extent: Array) -> list[Array]:
        """A box, cut along each coordinate."""
        spans = zip(self.problem.geometry.coordinates, extent, strict=False)
        edges = ([low, *self.cuts(axis, low, high), high] for axis, (low, high) in spans)
        return [np.array(piece) for piece in product(*map(pairwise, edges))]

    @cached_property
    def domains(self) -> list[Domain]:
        functions = (d for d in self.problem._all_data() if _is_surveyed(d))
        return [domain for datum in functions for domain in domains(self.problem, datum)]

    @cached_property
    def earlier(self) -> list[Problem]:
        """The problems whose solutions this one starts from."""
        data = (datum.data for datum in self.problem._all_data())
        return list(dict.fromkeys(d.problem for d in data if isinstance(d, EarlierState)))

    @cached_property
    def slanted(self) -> list[Feature]:
        """Edges that no line of a mesh or of a time step can follow."""
        axes = (*self.problem.geometry.coordinates, "t")
        return [feature for axis in axes for feature in self.along(axis) if feature.is_slanted]


def _is_surveyed(datum: Datum) -> bool:
    """A solution has the features of its own problem, beside the kinks of its mesh."""
    return bool(arguments(datum.data)) and not isinstance(datum.data, EarlierState)


def _survey(every: list[Domain], axis: str) -> list[Feature]:
    """First the breaks of all the data, and then whatever is narrow between them."""
    found: list[Feature] = []
    lines: list[tuple[Domain, Line]] = []
    for domain in every:
        if axis not in domain.axes:
            continue
        if isinstance(table := domain.datum.data, Table):
            for corner in table._breaks():
                found.append(Feature(corner.at, corner.smoothness, domain=domain, axis=axis))
            continue
        chords = []
        for line, slanted in _lines(domain, axis):
            found += [_placed(b, domain, axis) for b in line.breaks if b not in slanted]
            if slanted:
                chords.append([_placed(b, domain, axis, is_slanted=True) for b in slanted])
            else:
                lines.append((domain, line))
        found += _longest(chords)
    breaks = np.array([feature.at for feature in merged(found)])
    for domain, line in lines:
        low, high = domain.ranges[axis]
        shares = (breaks[(low < breaks) & (breaks < high)] - low) / (high - low)
        found += [_placed(Break(at, SMOOTH), domain, axis) for at in line.cuts(shares.tolist())]
    return found


def _lines(domain: Domain, axis: str) -> Iterator[tuple[Line, list[Break]]]:
    """Each different line through the domain, with those of its breaks that are slanted."""
    seen = set()
    for point in domain.crossings(axis):
        line = domain.line(axis, point)
        if (key := hash(line.values.tobytes())) in seen:
            continue
        seen.add(key)
        beside = []
        if line.breaks and len(domain.axes) > 1:
            beside = domain.line(axis, point + SHIFT * np.sign(0.5 - point)).breaks
        yield line, [b for b in line.breaks if beside and _has_moved(b, beside)]


def _has_moved(found: Break, beside: list[Break]) -> bool:
    nearest = min(beside, key=lambda other: abs(other.at - found.at))
    return found.doubt + nearest.doubt < abs(nearest.at - found.at) < 1e4 * SHIFT


def _longest(chords: list[list[Feature]]) -> list[Feature]:
    """One chord across each round or slanted patch is enough to put cells inside it."""
    kept: list[list[Feature]] = []
    for chord in sorted(chords, key=lambda chord: chord[0].at - chord[-1].at):
        overlaps = (chord[0].at <= other[-1].at and other[0].at <= chord[-1].at for other in kept)
        if not kept or (len(chord) > 1 and not any(overlaps)):
            kept.append(chord)
    return [feature for chord in kept[:MOST_CHORDS] for feature in chord]


def _placed(found: Break, domain: Domain, axis: str, is_slanted: bool = False) -> Feature:
    """At a round number if there is one within rounding, since that is where people put them."""
    low, high = domain.ranges[axis]
    at, doubt = low + found.at * (high - low), found.doubt * (high - low)
    short = round(at, 8 - math.ceil(math.log10(high - low)))
    if abs(short - at) <= 4 * EPSILON * max(abs(low), abs(high)):
        at = short
    return Feature(at, found.smoothness, doubt, domain=domain, axis=axis, is_slanted=is_slanted)


def inside(found: list[Feature], low: float, high: float) -> list[Feature]:
    return [f for f in found if min(f.at - low, high - f.at) > NEARNESS * (high - low)]


def jumps(found: list[Feature]) -> list[Feature]:
    return [feature for feature in found if feature.smoothness == JUMP]
