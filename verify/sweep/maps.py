"""The errors of the shortcuts at the points of a two-parameter grid, gathered into maps."""

import math
import re
from collections.abc import Sequence

from verify.result import CaseResult, ErrorMap, ShortcutError, SweepAxis

_LIMIT = re.compile(r"[<>≤≥]=?\s*([0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?)")


def error_map(
    title: str, x: SweepAxis, y: SweepAxis, findings: Sequence[Sequence[ShortcutError]]
) -> ErrorMap:
    """`findings` has one shortcut's errors at each point, of which the map takes the largest."""
    return ErrorMap(
        title=title,
        x=x,
        y=y,
        errors=[max((abs(f.relative_error) for f in here), default=None) for here in findings],
        rule=next(found.criterion for here in findings for found in here),
        margins=[_margin(here[0]) if here else None for here in findings],
    )


def sweep_maps(axes: Sequence[SweepAxis], results: Sequence[CaseResult]) -> list[ErrorMap]:
    """One for each shortcut and quantity, if just two parameters vary, and both are numbers."""
    varying = [axis for axis in axes if len(axis.values) > 1]
    if len(varying) != 2 or any(isinstance(axis.values[0], str) for axis in varying):
        return []
    pairs = dict.fromkeys((s.name, s.quantity) for result in results for s in result.shortcuts)
    maps = []
    for name, quantity in pairs:
        own = []
        for result in results:
            own.append([s for s in result.shortcuts if (s.name, s.quantity) == (name, quantity)])
        maps.append(error_map(f"{name}: error in {quantity}", varying[0], varying[1], own))
    return maps


def _margin(found: ShortcutError) -> float:
    """In decades from the rule's limit. If the rule names none, the limit is drawn midway."""
    stated = _LIMIT.search(found.criterion)
    limit = float(stated[1]) if stated else 0.0
    value = found.criterion_value
    distance = abs(math.log10(value / limit)) if limit > 0 and 0 < value < math.inf else 1.0
    return max(distance, 1e-9) * (1 if found.criterion_met else -1)
