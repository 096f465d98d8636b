"""Gmsh's views as GetDP writes them: each element with its own coordinates and values."""

import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from verify.arrays import Array
from verify.errors import InputError
from verify.files.dataset import Dataset, join, separate_cells
from verify.files.gmsh.sections import NODE_ORDER
from verify.files.results.choose import choose_field, choose_record
from verify.files.results.extract import extract, split_location
from verify.files.results.gmsh import read_gmsh
from verify.files.snapshot import Snapshot
from verify.files.source import check_count, parse_numbers
from verify.tables.text import read_text

# The letters that follow the S of a scalar: (kind, nodes)
KINDS = {
    "P": ("vertex", 1),
    "L": ("line", 2),
    "T": ("triangle", 3),
    "Q": ("quad", 4),
    "S": ("tetra", 4),
    "H": ("hexahedron", 8),
    "I": ("wedge", 6),
    "Y": ("pyramid", 5),
    "L2": ("line3", 3),
    "T2": ("triangle6", 6),
    "Q2": ("quad9", 9),
    "S2": ("tetra10", 10),
    "H2": ("hexahedron27", 27),
}
_VIEW = re.compile(r'\s*View\s*"([^"]*)"\s*\{')
_STATEMENT = re.compile(r"\s*(\w+)\s*(?:\(([^()]*)\)\s*)?\{([^{}]*)\}\s*;")
_END = re.compile(r"\s*\}\s*;")
_COMMENT = re.compile(r"(?m)^[ \t]*//.*|/\*[^*]*\*/")
_OPTION = re.compile(r"(?:\s*View[.\[][^;]*;)*\s*")

View = dict[str, list[tuple[str, str]]]  # by keyword: the coordinates and the values of each entry


def read_pos(path: Path, field: str | None, time: float | None) -> Snapshot:
    if holds_gmsh_mesh(path):
        return read_gmsh(path, field, time)
    dataset, times = view_of(path, field, time)
    return extract(path, dataset, field, times)


def holds_gmsh_mesh(path: Path) -> bool:
    """getdp -v2 writes the format of a .msh under any name."""
    with path.open("rb") as file:
        opening = file.read(100)
    if b"$PostFormat" in opening:
        raise InputError("this is Gmsh's old format for views; write it as text, or as .msh")
    return b"$MeshFormat" in opening


def view_of(path: Path, field: str | None, time: float | None) -> tuple[Dataset, list[float]]:
    """One view at one time, and the times of all its records."""
    views = _views(_COMMENT.sub("", read_text(path)))
    scalars = [name for name, view in views if any(key.startswith("S") for key in view)]
    name = choose_field(scalars, split_location(field)[0], others=[name for name, _ in views])
    if name not in scalars:
        raise InputError(f"field '{name}' holds no scalar values")
    # GetDP appends a view for each step of a time loop, or writes one with all the steps.
    named = [view for each, view in views if each == name]
    records = [(view, step, stated) for view in named for step, stated in enumerate(_times(view))]
    times = [stated for _, _, stated in records if stated is not None]
    if len(times) < len(records):
        if len(records) > 1 and time is not None:
            raise InputError(f"field '{name}' has {len(records)} records, but no TIME to choose by")
        times = []
    view, step, time = records[choose_record(times, time) if times else -1]
    steps = len(_times(view))
    pieces = [_piece(name, key, view[key], step, steps, time) for key in view if key[0] == "S"]
    return join(pieces), times


def _views(text: str) -> list[tuple[str, View]]:
    views: list[tuple[str, View]] = []
    position = 0
    while opening := _VIEW.match(text, position):
        view: View = defaultdict(list)
        position = opening.end()
        while statement := _STATEMENT.match(text, position):
            view[statement[1]].append((statement[2] or "", statement[3]))
            position = statement.end()
        if not (end := _END.match(text, position)):
            line = text.count("\n", 0, position) + 2
            raise InputError(f"view '{opening[1]}' is cut short or damaged at line {line}")
        views.append((opening[1], view))
        options = _OPTION.match(text, end.end())
        position = options.end() if options else end.end()
    if position < len(text):
        raise InputError(
            "this is not a list of Gmsh's views, or it is cut short; "
            "write the result as .msh, as getdp -v2 does"
        )
    return views


def _times(view: View) -> list[float | None]:
    """Without a TIME, the values of the first element tell how many steps there are."""
    if "TIME" in view:
        return [*_numbers([values for _, values in view["TIME"]], "TIME").tolist()] or [None]
    place, values = next((view[key][0] for key in view if key[0] == "S"), ("", ""))
    return [None] * max(1, 3 * (values.count(",") + 1) // (place.count(",") + 1))


def _numbers(texts: list[str], what: str) -> Array:
    return parse_numbers(",".join(texts).replace(",", " ").encode(), what)


def _piece(
    name: str, key: str, entries: list[tuple[str, str]], step: int, steps: int, time: float | None
) -> Dataset:
    if key[1:] not in KINDS:
        raise InputError(f"elements of type {key} are not supported")
    kind, size = KINDS[key[1:]]
    for place, given in entries:
        check_count(place.count(",") + 1, 3 * size, f"the coordinates of an element {key}")
        if given.count(",") + 1 != steps * size:
            raise InputError(
                f"an element {key} has {given.count(',') + 1} values, not one for each node at "
                "each TIME; write the result as .msh, as getdp -v2 does"
            )
    places, values = (_numbers(list(part), f"view '{name}'") for part in zip(*entries, strict=True))
    order = NODE_ORDER.get(kind, slice(None))
    corners = places.reshape(len(entries), size, 3)[:, order]
    nodal = values.reshape(len(entries), steps, size)[:, step][:, order]
    return separate_cells(kind, corners, name, nodal, np.ones(len(entries), bool), time)
