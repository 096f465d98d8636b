"""What a column of a grid study holds, as far as its header tells."""

import re

from verify.tables.headers import LENGTH_UNIT, may_be_rate, words_of
from verify.tables.table import Column

_LENGTH_OR_TIME = re.compile(rf"{LENGTH_UNIT}|[mµμu]?s|sec|min")
_PHYSICAL = re.compile(r"W|J|Btu|kg|^(K|°?[CF]|deg ?[CF])(/|$)")


def _phrase(heads: str, qualifiers: str = "") -> re.Pattern[str]:
    """One of the heads among any number of qualifiers, for a header whose words are run together."""
    return re.compile(f"(?:{qualifiers})*(?:{heads})(?:{qualifiers})*" if qualifiers else heads)


_OF_SIZE = "mesh|grid|element|elem|cell|edge|max|maximum|min|minimum|mean|avg|average|global|"
_OF_SIZE += "characteristic|representative|target|base|seed|step|h|dx"
_OF_COUNT = "n|no|nr|num|number|of|#|total|count|mesh|grid|active|global|control|million|millions|"
_OF_COUNT += "per|side|mm|cm"
_NORMS = "l1|l2|h1|linf|linfty|linfinity|l∞"
# In the order in which they are preferred as the measure of size.
MEASURES = {
    "size": _phrase(
        "h|[dδ][xyzr]|delta[xyzr]|size|spacing|lc|(?:element|edge|cell)length|cellwidth", _OF_SIZE
    ),
    "step": _phrase("[dδ]t|deltat|timestep", "size|timestep"),
    "cells": _phrase(
        "cells?|elements?|elems?|triangles|tris|quads|tets|tetrahedra|hexes|hexahedra|volumes|"
        "zones|divisions|intervals|n(?:e|el|c|x|y|z|r)?|1h",
        _OF_COUNT,
    ),
    "nodes": _phrase(
        "nodes?|points|pts|vertices|edges|faces|dofs?|degreesoffreedom|unknowns|equations|nn|nv|np",
        _OF_COUNT,
    ),
    "steps": _phrase("(?:time)?steps|nt", _OF_COUNT),
}
SIZES = ("size", "step")
_LABEL = _phrase(
    "|#|grid|mesh|level|lvl|cycle|refinements?|ref|run|case|id|index|idx|no|name|label|notes?|"
    "comments?|remarks?|date|(?:grid|mesh|run|case|refinement|ref)(?:no|number|#|id|index|level)|"
    "unnamed0"
)
_COST = _phrase(
    "seconds|secs|runtime|elapsed|timing|cpu|wallclock|(?:wall|run|solve|solver|solution|assembly|"
    "setup|compute|computation|computational|computing|execution|calculation)time|"
    "iterations|iters?|its|niter|memory|mem|ram|cores|procs|processors|ranks|threads|nnz|cost",
    "total|peak|time|clock|n|no|num|number|of|#|linear|nonlinear|newton|solver|cg|gmres|usage|"
    "hours|in|s|sec|[kmg]i?b",
)
_TIMING = _phrase("time|duration|solve|rechenzeit", "total|taken|sim|simulation|s|sec|min")
_SETTING = _phrase(
    "yplus|cfl|courant|skewness|orthogonality|quality|aspectratio|(?:inflation|prism)layers",
    "max|min|mean|avg|average|mesh|element|non|orthogonal|number",
)
_RATE = _phrase(
    "rate|ratio|order|eoc|ooc|roc|slope|change|gci|extrapolated|richardson",
    f"of|conv|convergence|accuracy|observed|apparent|estimated|relative|rel|%|percent|pct|p|r|"
    f"refinement|reduction|log2|errors?|err|max|norm|fine|{_NORMS}",
)
_BARE_NORM = _phrase(
    f"{_NORMS}|emax|einf|erms|mae", r"e|norm|semi|seminorm|rel|relative|abs|u|t|[pq]\d"
)
# Within an unlisted name: Mcells, kDOF, Zellen (Mio), L/h.
_HINT_OF_COUNT = re.compile(
    r"(?i)cell|zell|elem|node|knoten|dof|point|million|\bmio\b|/ ?(h|[dδ]x)\b"
)
_HINT_OF_SIZE = re.compile(r"(?i)size|spacing|length|width|diam|radius|gr(ö|oe)(ß|ss)e")
_ERROR = re.compile(rf"(?:max|rms|abs|rel|{_NORMS})?(?:errors?|errs?|rmse|fehler)(?:max|{_NORMS})?")


def _is(kind: re.Pattern[str], text: str) -> bool:
    return len(text) < 60 and bool(kind.fullmatch("".join(words_of(text))))


def _is_physical(column: Column) -> bool:
    return bool(_PHYSICAL.search(column.unit or ""))


def has_unit_of_size(column: Column) -> bool:
    """A length or a time, as in h/mm. But cells/mm is a count, and cells (m) may be millions."""
    is_counted = any(_is(MEASURES[kind], column.name) for kind in MEASURES if kind not in SIZES)
    if is_counted and ("/" in column.header or column.unit == "m"):
        return False
    return bool(_LENGTH_OR_TIME.fullmatch(column.unit or ""))


def measure_of(column: Column) -> str | None:
    return None if column.is_text else measure_named(column)


def measure_named(column: Column) -> str | None:
    """In this field h is also a heat transfer coefficient, which its unit gives away."""
    if _is_physical(column) or _is(_LABEL, column.name):
        return None
    kind = next((kind for kind, names in MEASURES.items() if _is(names, column.name)), None)
    return "size" if kind and kind not in SIZES and has_unit_of_size(column) else kind


def may_be_count(column: Column) -> bool:
    """A 'mesh size' of 4000 is, as often as not, a number of cells."""
    return bool(re.fullmatch("(mesh|grid)?size", "".join(words_of(column.header))))


def may_rise_with_refinement(column: Column) -> bool:
    """Whether its header hints at a count or a density, without naming one."""
    words = {"refinement", "level", "resolution", "density", "per", "factor"}
    if words.intersection(words_of(column.header)):
        return True
    return bool(_HINT_OF_COUNT.search(column.header)) and not _HINT_OF_SIZE.search(column.header)


def counts_one_side(column: Column) -> bool:
    words = " ".join(words_of(column.header))
    return bool(re.fullmatch("n ?[xyzr]|1 h|.* (side|mm|cm)", words))


def may_be_result(column: Column) -> bool:
    """h_mean may be a heat transfer coefficient, and NT a nodal temperature."""
    letters = "".join(words_of(column.header))
    return bool(re.fullmatch("n[a-z]|h(m[a-z]+|av[a-z]+)|(m[aei][^s]+|av[a-z]+)h", letters))


def is_label(column: Column) -> bool:
    return _is(_LABEL, column.name)


def is_setting(column: Column) -> bool:
    return _is(_SETTING, column.name.replace("+", "plus"))


def is_cost(column: Column) -> bool:
    is_memory = re.fullmatch("[kKMG]i?B", column.unit or "")
    return bool(is_memory) or (_is(_COST, column.name) and not _is_physical(column))


def may_be_timing(column: Column) -> bool:
    """It may also be a result, such as the time to reach a temperature."""
    return column.name == "t" or _is(_TIMING, column.name)


def is_rate(column: Column) -> bool:
    """A heat rate is a result, and so is a temperature change in kelvin."""
    words = set(words_of(column.header))
    in_percent = words & {"%", "percent", "pct"} and words & {"change", "diff", "difference"}
    return bool(in_percent) or (_is(_RATE, column.name) and not _is_physical(column))


def may_compare_rows(column: Column) -> bool:
    """Whether a blank first cell would show that it is a rate."""
    words = set(words_of(column.header))
    if words & {"heat", "flow", "cooling", "heating"} or (_is_physical(column) and "rate" in words):
        return False
    others = {"p", "r", "delta", "deviation", "relative", "rel"}
    return not words or may_be_rate(column.header) or bool(words & others)


def says_error(column: Column) -> bool:
    is_norm_of_difference = re.match(r"[|‖]+[^|‖]+[-−][^|‖]+[|‖]", column.header)
    return bool(is_norm_of_difference) or any(map(_ERROR.fullmatch, words_of(column.header)))


def is_bare_norm(column: Column) -> bool:
    """L2 is an error, unless it is in metres, and H1 is one, unless it is in W/(m² K)."""
    is_result = has_unit_of_size(column) or "W" in (column.unit or "")
    return _is(_BARE_NORM, column.name) and not is_result
