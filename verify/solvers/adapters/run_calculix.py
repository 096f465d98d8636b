"""CalculiX, as a command for `heat-verify run`. It runs in a job's folder, and needs job.py.

A body of one or two dimensions is a plate whose thickness is the weight: 2πr, 4πr² or a fin's
section. CalculiX's own axisymmetric elements are flat-sided wedges, which are 0.015% too short.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from job import Array, Entry, Job, Lookup, Surface, cannot_pose

# Where CalculiX's nodes stand among Gmsh's, by their count, if they differ.
NODE_ORDER = {10: [*range(8), 9, 8], 20: [*range(8), 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15]}
TABLE_ROWS = 500  # of k(T)
# Its own tolerances leave errors of 0.5%, and it gives up after 16 iterations.
CONVERGED = """*CONTROLS, PARAMETERS=FIELD
1e30, 1e-9, , , 1e30, 1e-30, 1e-9, 1e-30
*CONTROLS, PARAMETERS=TIME INCREMENTATION
200, 200, 200, 200, 200, 200, , 5
0.25, 0.5, 0.75, 0.85, , , 1.5"""
ONE_ITERATION = "*CONTROLS, PARAMETERS=FIELD\n1e30, 1e30, , , 1e30, 1e-30, 1e30, 1e30"


def card(*fields: Any) -> str:
    """CalculiX reads 20 characters of a number, and 16 fields of a line."""
    texts = [f"{field:.13e}" if isinstance(field, float) else str(field) for field in fields]
    return ",\n".join(",".join(texts[i : i + 15]) for i in range(0, len(texts), 15))


def require_posable(job: Job) -> None:
    if any(boundary["kind"] == "law" for boundary in (job.loaded | job.sides).values()):
        cannot_pose("CalculiX needs a user subroutine for a boundary law")
    if others := [what for what in job.varying("T") if not what.startswith("k")]:
        cannot_pose(f"CalculiX needs a user subroutine for {min(others)} that depends on T")
    if any(what.startswith("k") for what in job.varying("t")):
        cannot_pose("CalculiX has no conductivity that changes with time")
    in_cells = job.varying(*job.coordinates) - {"T_held", "T_initial"}
    if job.dimension == 1 and not job.sides:  # a boundary is a point
        in_cells &= {what for region in job.regions.values() for what in region["data"]}
    if job.degree == 2 and in_cells:
        cannot_pose(f"CalculiX takes one {min(in_cells)} for a cell, which allows order 2 only")


class Deck:
    def __init__(self, job: Job, steps: int, T_range: tuple[float, float]) -> None:
        self.job, self.steps, self.T_range = job, steps, T_range
        self.points = job.points[job.is_in_body.nonzero()[1]]
        self.cells, self.centres = job.labelled_cells(), job.points[job.corners].mean(axis=1)
        # A line becomes a strip, whose further rows of nodes repeat the labels of the first.
        self.rows: list[float] = [0]
        if job.dimension == 1:
            self.rows = [0, 1] if job.degree == 1 else [0, 1, 0.5]
        self.width = 1.0
        if job.sides:
            self.width = max(self.in_cells(region)("perimeter").max() for region in job.rows)

    def in_cells(self, region: str, owner: Entry | None = None, t: float = 0) -> Lookup:
        centres = self.centres[self.job.rows[region]]
        return self.job.numbers(owner or self.job.regions[region], centres, t)

    def nodal(self, field: Array) -> Iterator[tuple[int, float]]:
        values = np.tile(field[self.job.is_in_body], len(self.rows))
        return ((label, value) for label, value in enumerate(values, 1) if not np.isnan(value))

    def fields(self, labels: Array, values: Array) -> Array:
        """One for each row of nodes."""
        in_order = np.zeros(len(self.rows) * len(self.points))
        in_order[labels.astype(int) - 1] = values
        found = np.zeros((len(self.rows), *self.job.is_in_body.shape))
        found[:, self.job.is_in_body] = in_order.reshape(len(self.rows), -1)
        return found

    def face(self, surface: Surface) -> Array:
        return 4 - 2 * surface.faces if self.job.dimension == 1 else surface.faces + 1

    def lines(self) -> Iterator[str]:
        job, constants = self.job, self.job.problem["constants"]
        yield from self.mesh()
        yield from self.materials()
        yield from self.contacts()
        yield (
            f"*PHYSICAL CONSTANTS, ABSOLUTE ZERO={float(constants['T_zero'])}, "
            f"STEFAN BOLTZMANN={constants['sigma']}"
        )
        yield "*INITIAL CONDITIONS, TYPE=TEMPERATURE"
        yield from (card(*pair) for pair in self.nodal(job.start()))
        if not self.steps:
            # It stops iterating at a small residual, whatever it is told. A new step goes on.
            count = 1 if job.is_linear else 3
            for step in range(1, count + 1):
                yield from self.step("STEADY STATE\n1., 1.", 0, is_last=step == count)
            return
        # Loads are constant in a step, so data that changes needs a step for each increment.
        count = self.steps if job.varying("t") else 1
        dt = job.duration / self.steps
        for step in range(1, count + 1):
            procedure = f"DIRECT\n{card(dt, job.duration / count)}"
            yield from self.step(procedure, step * job.duration / count, is_last=step == count)

    def mesh(self) -> Iterator[str]:
        job, cells, count = self.job, self.cells, len(self.points)
        yield "*NODE, NSET=ALL"
        for row, y in enumerate(self.rows):
            across = [y * self.width] if job.dimension == 1 else []
            for label, point in enumerate(self.points, 1 + row * count):
                yield card(label, *point, *across)
        if job.dimension == 1:
            a, b, *middle = cells.T
            edges = [n for m in middle for n in (m, b + 2 * count, m + count, a + 2 * count)]
            cells = np.column_stack([a, b, b + count, a + count, *edges])
        size = cells.shape[1]
        yield f"*ELEMENT, TYPE={'C3D' if job.dimension == 3 else 'CPS'}{size}"
        for label, nodes in enumerate(cells[:, NODE_ORDER.get(size, slice(None))], 1):
            yield card(label, *nodes)
        if job.dimension < 3:
            yield "*NODAL THICKNESS"
            yield from (card(*pair) for pair in self.nodal(self.thickness()))

    def thickness(self) -> Array:
        job, weight = self.job, np.zeros(self.job.is_in_body.shape)
        for region, rows in job.rows.items():
            nodes = np.unique(job.cells[rows])
            data = job.numbers(job.regions[region], job.points[nodes])
            weight[job.body[region], nodes] = job.weight(data, job.points[nodes, 0])
        return np.maximum(weight, 1e-14 * weight.max()) / self.width  # 0 would mean "not given"

    def materials(self) -> Iterator[str]:
        """One for each region, or for each cell if k changes from place to place."""
        job = self.job
        is_graded = any(what.startswith("k") for what in job.varying(*job.coordinates))
        T = np.linspace(*self.T_range, TABLE_ROWS if job.varying("T") else 1)
        for region, rows in job.rows.items():
            groups = rows[:, None] if is_graded else [rows]
            for cells in groups:
                name = f"M{cells[0]}"
                data = job.numbers(job.regions[region], self.centres[cells[[0] * len(T)]], T=T)
                yield f"*ELSET, ELSET={name}, GENERATE\n{card(cells[0] + 1, cells[-1] + 1)}"
                yield f"*MATERIAL, NAME={name}\n*CONDUCTIVITY, TYPE=ANISO"
                yield from map(card, *self.tensor(job.conductivity(region, data)), T)
                if self.steps:
                    yield f"*DENSITY\n{card(data('density')[0])}"
                    yield f"*SPECIFIC HEAT\n{card(data('specific_heat')[0])}"
                thickness = ", NODAL THICKNESS\n1." if job.dimension < 3 else ""
                yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}{thickness}"

    def tensor(self, k: list[Array]) -> Array:
        """Nothing is conducted in the directions that the body lacks."""
        n, full = self.job.dimension, np.zeros((3, 3, len(k[0])))
        full[:n, :n] = np.eye(n)[..., None] * k[0] if len(k) == 1 else np.reshape(k, (n, n, -1))
        if not np.allclose(full, full.swapaxes(0, 1), rtol=1e-12, atol=0):
            cannot_pose("CalculiX takes a symmetric conductivity only")
        return full[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]

    def contacts(self) -> Iterator[str]:
        for number, (name, contact) in enumerate(self.job.contacts.items()):
            for side, surface in zip("AB", self.job.surfaces[name], strict=True):
                yield f"*SURFACE, NAME={side}{number}"
                yield from map("{}, S{}".format, surface.cells + 1, self.face(surface))
            yield f"*SURFACE INTERACTION, NAME=GAP{number}"
            yield "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=TIED\n1.\n*FRICTION\n1., 1."
            yield f"*GAP CONDUCTANCE\n{card(1 / contact['data']['resistance']['value'])},,0."
            yield f"*CONTACT PAIR, INTERACTION=GAP{number}, TYPE=SURFACE TO SURFACE"
            yield f"A{number}, B{number}"

    def step(self, procedure: str, t: float, *, is_last: bool) -> Iterator[str]:
        job = self.job
        controls = ONE_ITERATION if self.steps and job.is_linear else CONVERGED
        yield f"*STEP, INC=1000000\n{controls}\n*HEAT TRANSFER, {procedure}\n*BOUNDARY"
        yield from (card(label, 11, 11, T) for label, T in self.nodal(job.held_field(t)))
        for region, rows in job.rows.items():
            if job.regions[region]["data"]["generation"]["value"] != 0:
                generation = self.in_cells(region, t=t)("generation")
                yield from loads("*DFLUX", rows, ["BF"] * len(rows), generation)
        for name, owner in (job.loaded | job.heaters).items():
            surfaces = job.surfaces[name]
            if name in job.heaters:  # its heat goes in once, on one of its two sides
                surfaces = surfaces[:1]
            for surface in surfaces:
                data = job.numbers(owner, surface.centres, t, normals=surface.normals)
                yield from on_faces(owner["kind"], data, surface.cells, self.face(surface), 1)
        for side in job.sides.values():
            region, rows = side["side_of"], job.rows[side["side_of"]]
            # It acts on one broad face of the strip, which slopes if the fin tapers.
            ends = job.corners[rows].T
            rise = np.subtract(*self.thickness()[job.body[region], ends]) / 2
            slant = np.hypot(1, rise / np.subtract(*job.points[ends, 0]))
            share = self.in_cells(region)("perimeter") / (self.width * slant)
            data = self.in_cells(region, side, t)
            yield from on_faces(side["kind"], data, rows, ["P"] * len(rows), share)
        if is_last:
            yield "*NODE OUTPUT, OUTPUT=2D, FREQUENCY=1000000\nNT"
            yield "*NODE PRINT, NSET=ALL, FREQUENCY=1000000\nRFL"
        yield "*END STEP"


def loads(keyword: str, cells: Array, labels: list[str], *values: Array) -> Iterator[str]:
    yield keyword
    yield from map(card, cells + 1, labels, *values)


def on_faces(kind: str, data: Lookup, cells: Array, faces: Any, share: Array) -> Iterator[str]:
    S, F, R = ([f"{letter}{face}" for face in faces] for letter in "SFR")
    inflow = data({"flux": "inflow", "heater": "flux"}.get(kind, "absorbed"))
    yield from loads("*DFLUX", cells, S, share * inflow)
    if kind in ("convection", "radiation"):
        yield from loads("*FILM", cells, F, data("T_ambient"), share * data("h"))
    if kind == "radiation":
        yield from loads("*RADIATE", cells, R, data("T_ambient"), share * data("emissivity"))


def run(deck: Deck) -> tuple[Array, Array]:
    """The temperature, and the heat that conduction takes from each node."""
    Path("deck.inp").write_text("\n".join(deck.lines()) + "\n", encoding="ascii")
    done = subprocess.run(["ccx", "deck"], capture_output=True, text=True)
    if done.returncode or "*ERROR" in done.stdout:
        sys.exit(f"CalculiX failed:\n{done.stdout[-2000:]}{done.stderr}")
    frd = Path("deck.frd").read_bytes()
    *_, last = re.finditer(rb" +100C.{18}(.{12}).*\n -4  NDTEMP.*\n -5.*\n", frd)
    stored = np.frombuffer(frd, "<i4, <f4", int(last[1]), last.end())
    printed = np.loadtxt(Path("deck.dat").read_text().split("time")[-1].splitlines()[1:]).T
    return deck.fields(stored["f0"], stored["f1"])[0], deck.fields(*printed).sum(axis=0)


def solve(job: Job, steps: int) -> tuple[Array, Array]:
    """A table of k(T) must span the answer, so it widens until it does."""
    T = job.start()[job.is_in_body]
    for _ in range(10):
        low, high = T.min() - 0.1 * np.ptp(T) - 1e-3, T.max() + 0.1 * np.ptp(T) + 1e-3
        field, heat = run(Deck(job, steps, (low, high)))
        T = np.append(T, field[job.is_in_body])
        if not job.varying("T") or low <= T.min() <= T.max() <= high:
            return field, heat
    sys.exit("the temperatures outgrow every table of k(T)")


def heat_rates(job: Job, heat: Array) -> dict[str, float]:
    """CalculiX sums a node's loads, so a boundary's are known only where no other acts."""
    is_on = {name: job.is_on(name) for name in job.surfaces}
    has_sources = any(r["data"]["generation"]["value"] != 0 for r in job.regions.values())
    if job.steps or job.sides or has_sources:
        return {}
    count = np.sum([*is_on.values()], axis=0)
    apart = [name for name in job.held | job.loaded if count[is_on[name]].max() == 1]
    return {name: -heat[is_on[name]].sum() for name in apart}


if __name__ == "__main__":
    job = Job(serendipity=True)
    require_posable(job)
    T, heat = solve(job, job.steps)
    if job.steps:  # CalculiX has backward Euler only, which extrapolation makes of order 2
        T = 2 * solve(job, 2 * job.steps)[0] - T
        # It also triples the round-off of single precision, and leaves six digits to trust.
        T = np.char.mod("%.6g", T).astype(float)
    job.write(T, heat_rates(job, heat))
