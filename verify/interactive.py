"""Cases in a script or a notebook."""

import re
from collections.abc import Callable
from numbers import Real
from typing import Any

from verify.errors import InputError
from verify.plugin.catalogue import discover, find
from verify.plugin.definition import Case, Setup
from verify.result import PASSING, CaseResult


def load_case(case: str | Case | Callable[..., Any], /, **parameters: Any) -> Setup:
    """A case's models, each with its `problem`, `exact` solution and `quantities`.

    `case` is an id, or a case's function. A parameter is a number in its declared unit, text such
    as "80 mm", or a Pint quantity.
    """
    return _case(case).setup(_changes(parameters))


def run_case(case: str | Case | Callable[..., Any], /, **parameters: Any) -> "Report":
    """Verify a case in this process, and write no file. It takes what `load_case` takes."""
    from verify.run.verification import verify_case
    from verify.study.options import Options

    result = verify_case(_case(case), Options(_changes(parameters))).result
    result.field_files = []
    return Report(result)


class Report:
    """The outcome of a case. It prints as a table, and a notebook shows it as the case's page."""

    def __init__(self, result: CaseResult) -> None:
        self._result = result
        self.verdict, self.reason = result.verdict, result.reason
        self.passed = result.verdict in PASSING

    def __bool__(self) -> bool:
        """So that `assert run_case(...)` cannot pass by mistake."""
        return self.passed

    def table(self) -> list[dict[str, Any]]:
        """A row for each quantity, as `pandas.DataFrame` and `csv.DictWriter` take them."""
        from verify.report.summary import quantity_rows

        return quantity_rows(self._result)

    def __repr__(self) -> str:
        from verify.report.summary import as_text

        result = self._result
        lines = [f"{result.id}: {self.verdict}. {self.reason}", *result.diagnoses, *result.notes]
        return "\n".join([*lines, "", as_text(result)])

    def _repr_html_(self) -> str:
        from verify.report import render_in_a_frame

        return render_in_a_frame(self._result)


def _case(given: Any) -> Case:
    if isinstance(given, str):
        return find(discover(), given).working()
    if isinstance(given, Case):
        return given
    if not hasattr(given, "__globals__"):
        raise InputError(f"a case is given by its id or its function, not as {given!r}")
    id = re.sub(r"[^a-z0-9]+", "-", given.__name__.lower()).strip("-")
    return Case(id or "case", (), "", given)


def _changes(parameters: dict[str, Any]) -> dict[str, float | str]:
    return {name: _as_typed(value) for name, value in parameters.items()}


def _as_typed(value: Any) -> float | str:
    if hasattr(value, "magnitude"):  # Pint's own text may be rounded, by its user's settings
        return f"{value.magnitude} {value.units:D}"
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value)
    return str(value)
