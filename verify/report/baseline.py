"""A baseline that is small enough to commit: a part of results.json, with a line for each value.

It has no dates, times or round-off, so two runs that agree write the same file.
"""

import json
import math
from typing import Any

from verify.report.summary import degree
from verify.result import FORMAT, CaseResult, QuantityValue, RunResult, Study

BRIEF = "brief"  # the setting that marks such a file
_CHOICES = ("command", "cases", "tags", "solver", "solver_command", "models", "elements")
_LIMITS = ("cells", "steps", "max_unknowns", "max_steps")


def dump_baseline(run: RunResult) -> bytes:
    settings = {name: run.settings[name] for name in _CHOICES + _LIMITS if name in run.settings}
    cases = [_case(case) for case in sorted(run.cases, key=lambda case: case.id)]
    whole = {
        "format": FORMAT,
        "verdict": run.verdict,
        "settings": settings | {BRIEF: 1},
        "cases": cases,
    }
    return (_spread(whole, 4) + "\n").encode(errors="replace")


def main_studies(case: CaseResult) -> list[Study]:
    """For each model, the field's error in space with its best element."""
    norms = [s for s in case.studies if (s.measure, s.refines) == ("L2", "space") and s.levels]
    best = {(s.model, s.variant): s for s in sorted(norms, key=degree)}
    return [best[model] for model in sorted(best)]


def _case(case: CaseResult) -> dict[str, Any]:
    parts = {
        "solver": case.solver if case.solver != CaseResult.solver else "",
        "parameters": {
            name: {"value": given.value, "unit": given.unit}
            for name, given in case.parameters.items()
            if given.value != given.default
        },
        "quantities": {name: _quantity(q) for name, q in case.quantities.items()},
        "claims": [{"text": claim.text, "holds": claim.holds} for claim in case.claims],
        "studies": [_study(study) for study in main_studies(case)],
    }
    stated = {name: part for name, part in parts.items() if part}
    return {"id": case.id, "verdict": case.verdict, "reason": "", **stated}


def _quantity(q: QuantityValue) -> dict[str, Any]:
    """Each value has a few more digits than a comparison looks at."""
    numeric = _rounded(q.numeric, 8 if (q.tolerance or 0) > 5e-7 else 11)
    exact = _rounded(q.exact, 6 if q.basis == "extrapolated" else 11)
    kept: dict[str, Any] = {"unit": q.unit, "exact": exact, "numeric": numeric}
    if q.basis != "exact":
        kept["basis"] = q.basis
    if q.tolerance:
        kept["tolerance"] = _rounded(q.tolerance, 2)
    if (q.error or 0) > (q.tolerance or 1):  # so that a later run can be seen to improve on it
        kept["error"] = _rounded(q.error, 2)
    return kept


def _study(study: Study) -> dict[str, Any]:
    finest = study.levels[-1]
    is_noise = study.verdict == "exact" or (finest.error or 0) <= study.round_off
    error = 0 if is_noise else _rounded(finest.error, 2)
    return {
        "model": study.model,
        **({"variant": study.variant} if study.variant else {}),
        "element": study.element,
        "refines": "space",
        "measure": "L2",
        "verdict": study.verdict,
        "reason": "",
        "expected_order": _rounded(study.expected_order, 11),
        "observed_order": None if is_noise else _rounded(study.observed_order, 3),
        "tolerance": _rounded(study.tolerance, 2),
        "levels": [{"h": _rounded(finest.h, 8), "dt": None, "dofs": finest.dofs, "error": error}],
    }


def _rounded(value: float | None, digits: int) -> float | None:
    return float(f"{value:.{digits}g}") if value is not None and math.isfinite(value) else None


def _spread(data: Any, depth: int) -> str:
    """JSON with a line for each item, down to that depth."""
    if not (depth and data and isinstance(data, dict | list)):
        return json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    if isinstance(data, list):
        return "[\n" + ",\n".join(_spread(item, depth - 1) for item in data) + "]"
    lines = (f"{_spread(name, 0)}: {_spread(item, depth - 1)}" for name, item in data.items())
    return "{" + ("\n" if depth == 1 else "") + ",\n".join(lines) + "}"
