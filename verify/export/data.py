"""Each piece of a problem's data: as a number, as functions in code, or else as a table."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from verify.arrays import Array
from verify.exact.symbolic import NORMAL, Untraceable, as_expression, symbol
from verify.export.languages import LANGUAGES, as_text
from verify.export.meshes import Level, normals
from verify.meshing.family import MeshFamily
from verify.plugin.model import Model
from verify.problem.data import Data, arguments, evaluate
from verify.problem.table import Table
from verify.problem.timeline import timeline
from verify.solving import solve
from verify.study.scales import Scales
from verify.tables.table import format_csv

MOST_ROWS = 250_000
TIMES, TEMPERATURES = 101, 201  # how many of each a table has


class Library:
    """Gathers the functions and the tables that the entries in problem.json refer to."""

    def __init__(self, model: Model, levels: Sequence[Level], *, with_answers: bool = True) -> None:
        self.answers = model.exact if with_answers else None
        self.model, self.problem, self.levels = model, model.problem, levels
        self.coordinates = model.problem.geometry.coordinates
        self._normal = [f"n{coordinate}" for coordinate in self.coordinates]
        self._code: dict[str, list[str]] = {language.name: [] for language in LANGUAGES}
        self._tables: dict[str, str] = {}
        self._taken: set[str] = set()

    def entry(self, what: str, owner: str, data: Data, unit: str, group: str) -> dict[str, Any]:
        """`owner` is a region, boundary or interface, and `group` where it lies in the mesh."""
        return self._entry(what, owner, unit, data, lambda name: self._table(name, data, group))

    def exact(self, region: str) -> dict[str, Any]:
        exact = self.model.exact
        assert exact is not None

        def table(name: str) -> str:
            grid = self.levels[-1].grid
            nodes = np.unique(grid.cells[grid.regions[region]])
            points = grid.points[nodes[:: len(nodes) // MOST_ROWS + 1]].T
            with np.errstate(all="ignore"):  # a gradient may be singular
                return _csv(exact.problem.geometry.place(points, T=exact._field(points, region)[0]))

        return self._entry("exact", region, self.problem.scale, exact._closed_form(region), table)

    def files(self, title: str) -> dict[str, str]:
        files = dict(self._tables)
        for language in LANGUAGES:
            heading = f"{language.comment} {title}\n\n{language.opening}"
            parts = [heading, *self._code[language.name], language.closing]
            files[language.file] = "\n".join(filter(None, parts))
        return files

    def _entry(
        self, what: str, owner: str, unit: str, data: Data | None, table: Callable[[str], str]
    ) -> dict[str, Any]:
        name, expression = self._name(f"{what}_{owner}"), self._traced(data)
        signature = self._signature(data)
        about = f"{what} of {owner!a}" + (f", in {unit}" if unit else "")
        written = []
        for language in LANGUAGES:
            mark = language.comment
            code = None if expression is None else language.function(name, signature, expression)
            if code:
                written.append(language.name)
            else:
                code = f"{mark} It has no expression in {language.name}: see {name}.csv\n"
            self._code[language.name].append(f"{mark} {about}\n{code}")
        is_tabulated = len(written) < len(LANGUAGES) or isinstance(data, Table)
        if is_tabulated:
            self._tables[f"{name}.csv"] = table(name)
        is_number = expression is not None and not expression.free_symbols
        return {
            "value": float(expression) if is_number else None,
            "unit": unit,
            "expression": None if expression is None else as_text(expression),
            "function": name if written else None,
            "arguments": signature,
            "languages": written,
            "table": f"{name}.csv" if is_tabulated else None,
            "piecewise_linear": isinstance(data, Table),
        }

    def _traced(self, data: Data | None) -> Any:
        if data is None:
            return None
        try:
            expression = as_expression(data if callable(data) else lambda: data)
        except Untraceable:
            return None
        return expression.xreplace(dict(zip(NORMAL, map(symbol, self._normal), strict=False)))

    def _signature(self, data: Data | None) -> list[str]:
        """Every function takes the coordinates and any time, then T and the normal if it asks."""
        asked = arguments(data)
        time = ["t"] if self.problem.is_transient or "t" in asked else []
        temperature = ["T"] if "T" in asked else []
        normal = self._normal if "n" in asked else []
        return [*self.coordinates, *time, *temperature, *normal]

    def _name(self, wanted: str) -> str:
        """Fit for all three languages and any file system, which may ignore letter case."""
        name = stem = re.sub(r"[^A-Za-z0-9]", "_", wanted)[:50]
        while name.lower() in self._taken:
            name = f"{stem}_{len(self._taken) + len(name)}"
        self._taken.add(name.lower())
        return name

    def _table(self, name: str, data: Data, group: str) -> str:
        """Every combination of the places, times and temperatures that the data asks for."""
        if isinstance(data, Table):
            return _csv({data.axis: data.points, name: data.values})
        asked = {*arguments(data)}
        factors: list[dict[str, Array]] = []
        room = MOST_ROWS
        if "t" in asked:
            factors.append({"t": self._times})
            room //= len(self._times)
        if "T" in asked:
            factors.append({"T": np.linspace(*self._temperatures, TEMPERATURES)})
            room //= TEMPERATURES
        if asked - {"t", "T"}:
            factors.append(self._places(group, max(room, 1)))
        sizes = [len(next(iter(factor.values()))) for factor in factors]
        rows = np.indices(sizes).reshape(len(sizes), -1)
        columns: dict[str, Array] = {}
        for factor, picked in zip(factors, rows, strict=True):
            columns |= {axis: values[picked] for axis, values in factor.items()}
        normal = np.array([columns.get(n, 0.0) for n in self._normal])
        values = np.broadcast_to(evaluate(data, columns | {"n": normal}), rows.shape[1:])
        shown = {k: v for k, v in columns.items() if "n" in asked or k not in self._normal}
        return _csv(shown | {name: values})

    def _places(self, group: str, room: int) -> dict[str, Array]:
        """The centres of a group's cells or facets, on the finest mesh for which there is room."""
        grids = [level.linear for level in self.levels]
        fitting = [g for g in grids if len({**g.regions, **g.boundaries}[group]) <= room]
        grid = fitting[-1] if fitting else grids[0]
        if group in grid.boundaries:
            centres, normal = normals(grid, group)
        else:
            centres = grid.points[grid.cells[grid.regions[group]]].mean(axis=1)
            normal = 0 * centres
        columns = np.hstack([centres, normal])[:: (len(centres) - 1) // room + 1].T
        return dict(zip([*self.coordinates, *self._normal], columns, strict=True))

    @cached_property
    def _times(self) -> Array:
        """Each piece between the breaks has its own rows, from just after its start to its end."""
        steps = timeline(self.problem)
        count = max(TIMES // len(steps.spans()), 9)
        rows = [steps.within(np.linspace(*span, count), *span) for span in steps.spans()]
        return np.unique(rows)

    @cached_property
    def _temperatures(self) -> tuple[float, float]:
        rough = MeshFamily(self.problem).ladder[:2][-1]
        return Scales(self.model.exact or solve(self.problem, cells=rough, steps=128)).extremes


def _csv(columns: dict[str, Array]) -> str:
    return format_csv(list(columns), np.column_stack([*columns.values()]).astype(float).tolist())
