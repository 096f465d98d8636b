"""The folder of one job: its problem, its mesh and its result. Copy this file with an adapter.

It needs NumPy and SciPy, and nothing of heat-verify. Regions that touch without a contact
resistance make one body. A field has a row for each body and a column for each node of the mesh,
so that it can jump at a contact.
"""

import json
import math
import re
import runpy
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

Array = Any
Entry = dict[str, Any]  # a part of problem.json
Lookup = Callable[[str], Any]  # data by name, as numbers or as a code's own symbols


@dataclass(frozen=True)
class Shape:
    name: str
    corners: list[tuple[int, ...]]  # of the unit cell
    faces: str  # the corners of each, in Abaqus's order
    middles: str  # the corners between which each further node lies, in Gmsh's order

    @property
    def face_corners(self) -> Array:
        return np.array([list(map(int, face)) for face in self.faces.split()])

    def nodes(self, degree: int, corners: Array) -> Array:
        """Where the nodes lie in a straight cell with these corners."""
        between = self.middles.split() if degree == 2 else []
        middles = [np.mean([corners[int(i)] for i in ends], axis=0) for ends in between]
        return np.array([*corners, *middles], dtype=float)


SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
LINE = Shape("interval", [(0,), (1,)], "0 1", "01")
TRIANGLE = Shape("triangle", [(0, 0), (1, 0), (0, 1)], "01 12 20", "01 12 20")
QUAD = Shape("quadrilateral", [*SQUARE], "01 12 23 30", "01 12 23 30 02")
TETRA = Shape(
    "tetrahedron",
    [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)],
    "012 031 132 230",
    "01 12 20 30 32 31",
)
BRICK = Shape(
    "hexahedron",
    [(x, y, z) for z in (0, 1) for x, y in SQUARE],
    "0123 4765 0451 1562 2673 3740",
    "01 03 04 12 15 23 26 37 45 47 56 67 02 05 07 16 27 46 06",
)
SHAPES = {"line": LINE, "triangle": TRIANGLE, "quad": QUAD, "tetra": TETRA, "hexahedron": BRICK}
# Gmsh's type and count of nodes, for a quadratic box without those inside its faces and itself.
SERENDIPITY = {10: (16, 8), 12: (17, 20)}


@dataclass(frozen=True, eq=False)
class Surface:
    """The part of a boundary or interface that borders one region. Arrays have a row per facet."""

    name: str
    region: str
    nodes: Array
    cells: Array
    faces: Array  # which face of its cell each facet is
    centres: Array
    normals: Array  # out of the region


def cannot_pose(reason: str) -> NoReturn:
    print(reason, file=sys.stderr)
    sys.exit(77)


class Job:
    def __init__(self, *, serendipity: bool = False) -> None:
        self.problem = problem = json.loads(Path("problem.json").read_text(encoding="utf-8"))
        if needs := problem.get("needs"):
            cannot_pose(f"the adapter is for plain conduction, and not for: {', '.join(needs)}")
        self.regions: Entry = problem["regions"]
        self.interfaces = {n: i for n, i in problem["interfaces"].items() if "lies_on" not in i}
        stated = {name: b for name, b in problem["boundaries"].items() if b["law"] != "q_out = 0"}
        self.held = {name: b for name, b in stated.items() if b["kind"] == "temperature"}
        self.sides = {name: b for name, b in stated.items() if b["side_of"]}  # of a fin
        self.loaded = {name: b for name, b in stated.items() if name not in self.held | self.sides}
        self.coordinates: list[str] = problem["coordinates"]
        self.dimension, self.degree = len(self.coordinates), int(problem["element"][1])
        self.shape = SHAPES[problem["meshes"][0]["kind"].rstrip("0123456789")]
        self.steps, self.duration = problem.get("steps", 0), problem["time"] or 0.0
        if reason := problem.get("against_equal_steps"):
            cannot_pose(f"the adapter takes equal steps, and {reason}")
        self._functions = runpy.run_path("data.py")
        self._read_mesh(serendipity)
        self.body = self._bodies()
        self.is_in_body = np.zeros((max(self.body.values()) + 1, len(self.points)), dtype=bool)
        for region, rows in self.rows.items():
            self.is_in_body[self.body[region], self.cells[rows]] = True
        self.labels = np.cumsum(self.is_in_body).reshape(self.is_in_body.shape)  # from 1
        self.surfaces = {name: self._surfaces(name) for name in self.held | self.loaded}
        for name, surfaces in self.surfaces.items():
            if sum(len(surface.cells) for surface in surfaces) > len(self._facets[name]):
                cannot_pose(f"the adapter takes no condition inside the body, as on {name}")
        self.surfaces |= {name: self._surfaces(name) for name in self.contacts | self.heaters}

    def _read_mesh(self, serendipity: bool) -> None:
        """Gmsh 2.2, with its nodes numbered from 1 and its groups one after another."""
        text = Path("mesh.msh").read_text(encoding="utf-8")
        names, nodes, elements = (
            text.split(f"\n${section}\n")[1].split("\n$End")[0].split("\n")[1:]
            for section in ("PhysicalNames", "Nodes", "Elements")
        )
        self.points = np.loadtxt(nodes, ndmin=2)[:, 1 : 1 + self.dimension]
        groups: dict[str, list[str]] = {}
        for line in elements:
            groups.setdefault(line.split(maxsplit=4)[3], []).append(line)
        self._facets, self.rows = {}, {}
        self.cells = np.zeros((0, len(self.shape.nodes(self.degree, self.shape.corners))), int)
        for dimension, tag, name in (line.split(maxsplit=2) for line in names):
            table = np.loadtxt(groups[tag], dtype=int, ndmin=2)
            if int(dimension) < self.dimension:
                self._facets[name.strip('"')] = table[:, 5:] - 1
            else:
                self.rows[name.strip('"')] = len(self.cells) + np.arange(len(table))
                self.cells, self._gmsh_type = np.vstack([self.cells, table[:, 5:] - 1]), table[0, 1]
        if serendipity and self._gmsh_type in SERENDIPITY:
            self._gmsh_type, count = SERENDIPITY[self._gmsh_type]
            self.cells = self.cells[:, :count]
        self.corners = self.cells[:, : len(self.shape.corners)]

    def _bodies(self) -> dict[str, int]:
        body = dict(zip(self.regions, range(len(self.regions)), strict=True))
        for name, interface in self.interfaces.items():
            if name not in self.contacts:
                kept, joined = (body[region] for region in interface["regions"])
                body = {region: kept if b == joined else b for region, b in body.items()}
        for name, contact in self.contacts.items():
            if len({body[region] for region in contact["regions"]}) == 1:
                cannot_pose(f"the adapter cannot cut the mesh at {name}, which ends inside a body")
        return {region: sorted({*body.values()}).index(b) for region, b in body.items()}

    def _surfaces(self, name: str) -> list[Surface]:
        facets, faces = self._facets[name], self.shape.face_corners
        row_of = {frozenset(f): row for row, f in enumerate(facets[:, : faces.shape[1]].tolist())}
        surfaces = []
        for region, rows in self.rows.items():
            corners = self.corners[rows][:, faces]
            found = [
                (row_of[key], rows[cell], face)
                for cell, face in np.argwhere(np.isin(corners, facets).all(axis=2))
                if (key := frozenset(corners[cell, face].tolist())) in row_of
            ]
            if found:
                which, cells, sides = np.array(sorted(found)).T
                ends = self.points[facets[which, : faces.shape[1]]]
                centres = ends.mean(axis=1)
                # A facet's corners do not spread along its normal.
                normals = np.linalg.svd(ends - centres[:, None])[2][:, -1]
                outwards = centres - self.points[self.corners[cells]].mean(axis=1)
                normals *= np.sign((normals * outwards).sum(axis=1, keepdims=True))
                surfaces.append(
                    Surface(name, region, facets[which], cells, sides, centres, normals)
                )
        return surfaces

    @property
    def contacts(self) -> Entry:
        """A resistance of 0 is a perfect contact."""
        stated = {name: i for name, i in self.interfaces.items() if i["kind"] == "contact"}
        return {name: i for name, i in stated.items() if i["data"]["resistance"]["value"] != 0}

    @property
    def heaters(self) -> Entry:
        return {name: i for name, i in self.interfaces.items() if i["kind"] == "heater"}

    def entries(self) -> Iterator[tuple[str, Entry]]:
        for part in ("regions", "boundaries", "interfaces"):
            for owner in self.problem[part].values():
                yield from owner["data"].items()

    def varying(self, *variables: str) -> set[str]:
        """The names of the data that depends on any of the variables."""
        pattern = re.compile(rf"\b({'|'.join(variables)})\b")
        return {what for what, entry in self.entries() if pattern.search(_depends_on(entry))}

    @property
    def is_linear(self) -> bool:
        return not self.varying("T") and all(what != "emissivity" for what, _ in self.entries())

    @property
    def keeps_matrix(self) -> bool:
        """Whether one factorisation serves every step of one length."""
        return self.is_linear and not any(what.startswith(("k", "h")) for what in self.varying("t"))

    def numbers(
        self, owner: Entry, points: Array, t: float = 0, T: Array = None, normals: Array = None
    ) -> Lookup:
        """The data of a region, boundary or interface, at some points."""
        place = {"t": t, "T": T, **dict(zip(self.coordinates, points.T, strict=True))}
        if normals is not None:
            place |= {f"n{name}": n for name, n in zip(self.coordinates, normals.T, strict=True)}

        def lookup(what: str) -> Array:
            entry = owner["data"][what]
            if entry.get("piecewise_linear"):
                at = place[_columns(entry["table"])[0]] + np.zeros(len(points))
                return np.interp(at, *_rows(entry["table"]).T)
            if "Python" not in entry["languages"]:
                return _from_table(entry["table"], place, self.problem.get("breaks", {}))
            function = self._functions[entry["function"]]
            return function(*(place[name] for name in entry["arguments"])) + np.zeros(len(points))

        return lookup

    def symbols(self, owner: Entry, names: Entry, number: Callable[[float], Any]) -> Lookup:
        """The same in a code's own language: `names` has its variables and its functions."""

        def lookup(what: str) -> Any:
            entry = owner["data"][what]
            if entry["value"] is not None:
                return number(entry["value"])
            if not (text := entry["expression"]):
                cannot_pose(f"{what} has no expression, and the weak form needs one")
            if entry.get("piecewise_linear"):
                table = entry["table"]
                return _as_ramps(_rows(table), names[_columns(table)[0]], names["Abs"], number)
            # A power stays a plain number, or a negative base would have none.
            digits = r"(\*\*)?\b\d+\.?\d*(e[-+]?\d+)?"
            text = re.sub(digits, lambda m: m[0] if m[1] else f"number({m[0]})", text)
            try:
                return eval(text, {**names, "number": number, "pi": math.pi, "E": math.e})
            except NameError as error:
                cannot_pose(f"{what} holds a function that this code lacks: {error}")

        return lookup

    def conductivity(self, region: str, data: Lookup) -> list[Any]:
        """One value, or those of a tensor row by row."""
        return [data(what) for what in self.regions[region]["data"] if what.startswith("k")]

    def weight(self, data: Lookup, r: Any) -> Any:
        """What turns the mesh's measure into volume, from a region's data and first coordinate."""
        if "area" in next(iter(self.regions.values()))["data"]:
            return data("area")
        if self.problem["system"] == "planar":
            return 1
        return 2 * math.pi * r if self.problem["system"] == "cylindrical" else 4 * math.pi * r**2

    def outflow(self, boundary: Entry, data: Lookup, T: Any) -> Any:
        """q_out, in W/m²."""
        if boundary["kind"] == "flux":
            return -data("inflow")
        if boundary["kind"] == "law":
            return data("flux") - data("absorbed")
        q_out = data("h") * (T - data("T_ambient")) - data("absorbed")
        if boundary["kind"] == "radiation":
            sigma, zero = (self.problem["constants"][name] for name in ("sigma", "T_zero"))
            black = sigma * ((T - zero) ** 4 - (data("T_ambient") - zero) ** 4)
            return q_out + data("emissivity") * black
        return q_out

    def is_on(self, name: str) -> Array:
        """A field that is true on a boundary."""
        found = np.zeros_like(self.is_in_body)
        for surface in self.surfaces[name]:
            found[self.body[surface.region], surface.nodes] = True
        return found & self.is_in_body

    def held_field(self, t: float) -> Array:
        """NaN at the free nodes. Where held boundaries meet, it is their mean."""
        total, count = np.zeros((2, *self.is_in_body.shape))
        for name, boundary in self.held.items():
            bodies, nodes = np.nonzero(self.is_on(name))
            total[bodies, nodes] += self.numbers(boundary, self.points[nodes], t)("T_held")
            count[bodies, nodes] += 1
        return total / np.where(count, count, np.nan)

    def held_apart(self) -> list[str]:
        """The held boundaries that share no node, and whose reactions are therefore their own."""
        count = np.sum([self.is_on(name) for name in self.held], axis=0)
        return [name for name in self.held if count[self.is_on(name)].max() == 1]

    def start(self) -> Array:
        """The initial field. Regions that start apart share a node by their heat capacity."""
        if not self.steps:
            return np.full(self.is_in_body.shape, self._warmest())
        energy, capacity = np.zeros((2, *self.is_in_body.shape))
        axes = [self.shape.corners.index(tuple(unit)) for unit in np.eye(self.dimension)]
        for region, rows in self.rows.items():
            corners, nodes = self.points[self.corners[rows]], self.cells[rows].ravel()
            sizes = abs(np.linalg.det(corners[:, axes] - corners[:, :1]))
            data = self.numbers(self.regions[region], self.points[nodes])
            share = data("density") * data("specific_heat") * sizes.repeat(self.cells.shape[1])
            np.add.at(capacity[self.body[region]], nodes, share)
            np.add.at(energy[self.body[region]], nodes, share * data("T_initial"))
        return energy / np.where(capacity, capacity, 1)

    def _warmest(self) -> float:
        """Newton's method comes down safely on a radiating surface, but has no slope at 0 K."""
        stated = [*self.held_field(0).ravel()]
        stated += [entry["value"] for what, entry in self.entries() if what == "T_ambient"]
        known = [T for T in stated if T is not None and not np.isnan(T)]
        zero = self.problem["constants"]["T_zero"]
        return float(max((T for T in known if zero < T), default=zero + 300))

    def labelled_cells(self) -> Array:
        """The cells of the mesh once it is cut at its contacts."""
        return np.vstack([self.labels[self.body[r], self.cells[i]] for r, i in self.rows.items()])

    def write(self, T: Array, heat_rates: dict[str, float]) -> None:
        """T is a field, or one value for each cell. The heat rates are those of the mesh."""
        cells = self.labelled_cells()
        nodes = self.is_in_body.nonzero()[1]
        points = np.pad(self.points[nodes], [(0, 0), (0, 3 - self.dimension)])
        kind, values = ("NodeData", T[self.is_in_body]) if T.ndim == 2 else ("ElementData", T)
        times = f"1\n{self.duration!r}" if self.steps else "0"
        sections = [
            ("Nodes", "", points),
            ("Elements", "", np.hstack([np.tile([self._gmsh_type, 0], (len(cells), 1)), cells])),
            (kind, f'1\n"T"\n{times}\n3\n0\n1\n', values[:, None]),
        ]
        with Path("result.msh").open("w", encoding="utf-8") as file:
            file.write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n")
            for name, heading, table in sections:
                file.write(f"${name}\n{heading}{len(table)}\n")
                for i, row in enumerate(table.tolist(), 1):
                    print(i, *row, file=file)
                file.write(f"$End{name}\n")
        whole = {name: self.problem["copies"] * float(q) for name, q in heat_rates.items()}
        if whole:
            Path("heat_rates.json").write_text(json.dumps(whole), encoding="utf-8")


def march(job: Job, T: Array, solve: Callable[[float, float, Array, Array], Array]) -> Array:
    """BDF2 after one step of backward Euler: of order 2, and damped enough for a quench.

    `solve(t, rate, past, guess)` gives the field at t, where ∂T/∂t is rate × (T − past).
    """
    if not job.steps:
        return solve(0.0, 0.0, T, T)
    dt = job.duration / job.steps
    before, T = T, solve(dt, 1 / dt, T, T)
    for step in range(2, job.steps + 1):
        before, T = T, solve(step * dt, 1.5 / dt, (4 * T - before) / 3, 2 * T - before)
    return T


def iterate(improved: Callable[[Array], Array], T: Array) -> Array:
    for _ in range(100):
        before, T = T, improved(T)
        if abs(T - before).max() <= 1e-11 * (1 + abs(T).max()):
            return T
    sys.exit("the iteration did not converge")


def _depends_on(entry: Entry) -> str:
    if entry["expression"]:
        return str(entry["expression"])
    return " ".join(_columns(entry["table"])[:-1])


def _columns(table: str) -> list[str]:
    with Path(table).open(encoding="utf-8") as file:
        return file.readline().strip().split(",")


@cache
def _rows(table: str) -> Array:
    return np.loadtxt(table, delimiter=",", skiprows=1, ndmin=2)


def _as_ramps(rows: Array, x: Any, size: Callable[[Any], Any], number: Any) -> Any:
    """Linear between the rows, in terms of |x| alone, which every code has."""
    total = number(float(rows[0, 1]))
    for (low, first), (high, last) in pairwise(rows.tolist()):
        if low < high:
            side = (size(x - number(low)) - size(x - number(high))) / number(high - low)
        else:  # a jump
            side = (x - number(low)) / (size(x - number(low)) + 1e-100)
        total = total + number(last - first) * (1 + side) / 2
    return total


def _from_table(table: str, place: Entry, breaks: Entry) -> Array:
    """Cubic, so that the table's error falls faster than that of the mesh."""
    from scipy.interpolate import make_interp_spline

    *columns, values = _rows(table).T
    along = {n: x for n, x in zip(_columns(table), columns, strict=False) if np.ptp(x) > 1e-12}
    if not along:
        return values[0] + 0 * place[_columns(table)[0]]
    if len(along) > 1 or {"t", "T"} & {*along}:
        cannot_pose(f"the adapter interpolates along one coordinate only, and {table} needs more")
    ((name, x),) = along.items()
    if breaks.get(name):
        cannot_pose(f"the adapter cannot interpolate {table} across its breaks: state a Table")
    order = np.argsort(x)
    return make_interp_spline(x[order], values[order], k=min(3, len(x) - 1))(place[name])
