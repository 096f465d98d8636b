"""sweep.csv: a row for each point."""

from collections.abc import Iterator
from pathlib import Path

from verify.report.folder import not_ours
from verify.result import CaseResult, RunResult, Sweep, points
from verify.tables.table import format_csv

TABLE = "sweep.csv"
_LAST_HEADER = b",point,reason"  # by which a table of ours is known, as CSV has no comments
_SWEPT, _VERDICT, _FOUND, _FIXED, _LAST = range(5)  # the groups of columns, from the left

Key = tuple[int, str]  # the group, and the header


def sweep_table(sweep: Sweep, run: RunResult) -> bytes:
    rows = [
        {(_SWEPT, name): value for name, value in point.items()} | dict(_cells(case, set(point)))
        for point, case in zip(points(sweep.axes), run.cases, strict=True)
    ]
    keys = sorted(dict.fromkeys(key for row in rows for key in row), key=lambda key: key[0])
    # A parameter may share its name with a quantity, or be called "verdict".
    headers = {key: key[1] for key in keys if key[0] in (_VERDICT, _LAST)}
    for key in (key for key in keys if key not in headers):
        header = key[1]
        while header in headers.values():
            header += "_"
        headers[key] = header
    text = format_csv([headers[key] for key in keys], ([row.get(k) for k in keys] for row in rows))
    return text.encode(errors="replace")


def require_replaceable(folder: Path) -> None:
    if (path := folder / TABLE).exists() and not _is_ours(path):
        raise not_ours(path)


def withdraw_table(folder: Path) -> None:
    """So that the last sweep's table is not taken for that of one that never finished."""
    if _is_ours(folder / TABLE):
        (folder / TABLE).unlink()


def _is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.readline(1 << 20).rstrip().endswith(_LAST_HEADER)


def _cells(case: CaseResult, swept: set[str]) -> Iterator[tuple[Key, object]]:
    yield (_VERDICT, "verdict"), case.verdict
    for name, quantity in case.quantities.items():
        yield (_FOUND, name), quantity.exact
        if quantity.basis != "formula":
            yield (_FOUND, f"{name}_numeric"), quantity.numeric
            yield (_FOUND, f"{name}_error"), quantity.error
    for found in case.shortcuts:
        shortcut = found.name.replace(" ", "_")
        yield (_FOUND, f"{found.quantity}_error_of_{shortcut}"), found.relative_error
    for name, given in case.parameters.items():
        if name not in swept:
            yield (
                (_FIXED, name),
                given.value if isinstance(given.value, str) else float(given.value),
            )
    yield (_LAST, "point"), case.id
    yield (_LAST, "reason"), case.reason
