"""laplacianFoam, as a command for `heat-verify run`. It runs in a job's folder, and needs job.py.

It solves ∂T/∂t = ∇·(DT ∇T) + sources, so every term is divided by ρc. A body of fewer than three
dimensions is one cell thick, and as thick as its weight: a wedge, a cone or a fin. Its boundary
conditions are linear, so what depends on T is linearised, and iterated by starting it again.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from job import BRICK, Array, Entry, Job, Lookup, Surface, cannot_pose, iterate, march

CASE = Path("case")
DIGITS = 48  # binary ones, of a source
SCHEMES = """gradSchemes { default leastSquares; }
divSchemes { default none; }
laplacianSchemes { default Gauss harmonic corrected; }
interpolationSchemes { default linear; }
snGradSchemes { default corrected; }"""
SOLVERS = "solvers { T { solver PCG; preconditioner DIC; tolerance 1e-14; maxIter 5000; } }"


def write(path: str, kind: str, text: str) -> None:
    file = CASE / path
    file.parent.mkdir(parents=True, exist_ok=True)
    heading = f"FoamFile {{ version 2.0; format ascii; class {kind}; object {file.name}; }}"
    file.write_text(f"{heading}\n{text}\n", encoding="ascii")


def listed(items: Any) -> str:
    items = items.tolist() if isinstance(items, np.ndarray) else items
    return f"{len(items)}\n(\n" + "\n".join(map(str, items)) + "\n)"


def bracketed(rows: Any) -> str:
    return listed([f"({' '.join(map(str, row))})" for row in rows])


def values(numbers: Array) -> str:
    return f"nonuniform List<scalar> {listed(numbers)}"


class Mesh:
    """The job's cells as solids. A face has four corners, of which a triangle repeats one."""

    def __init__(self, job: Job) -> None:
        self.job = job
        # The gradients in a wedge are right only if it is slender.
        self.share = 1e-4 if job.coordinates == ["r", "z"] else 1.0  # of the body
        self.points, self.faces = self.solids()
        a, b, c, d = self.points[self.faces].transpose(2, 0, 1, 3)
        halves = np.array([np.cross(b - a, c - a), np.cross(c - a, d - a)]) / 2
        sizes = np.linalg.norm(halves, axis=-1, keepdims=True)
        centres = (sizes[0] * (a + b + c) + sizes[1] * (a + c + d)) / (3 * sizes.sum(axis=0))
        # OpenFOAM's own centroids, from a pyramid on each face.
        apex, normals = centres.mean(axis=1, keepdims=True), halves.sum(axis=0)
        pyramids = (normals * (centres - apex)).sum(axis=-1) / 3
        self.volumes, self.areas = pyramids.sum(axis=1), sizes.sum(axis=0)[..., 0]
        moments = (pyramids[..., None] * (0.75 * centres + 0.25 * apex)).sum(axis=1)
        centroids = moments / self.volumes[:, None]
        self.depths = (normals * (centres - centroids[:, None])).sum(axis=-1) / self.areas
        self.centres = centroids[:, : job.dimension]
        self.face_centres = centres[..., : job.dimension]

    def solids(self) -> tuple[Array, Array]:
        """The points, and each cell's faces, facing out. The job's own come first, in its order."""
        job, cells, n = self.job, self.job.corners, len(self.job.points)
        if job.dimension == 3:
            faces = cells[:, job.shape.face_corners[:, ::-1]]
            return job.points, faces[..., [0, 1, 2, -1]]
        weight = np.zeros(n)
        for region, rows in job.rows.items():
            corners = job.points[cells[rows].ravel()]
            data = job.numbers(job.regions[region], corners)
            weight[cells[rows].ravel()] = job.weight(data, corners[:, 0])
        weight = self.share * np.maximum(weight, 1e-14 * weight.max())  # a face must have some area
        if job.dimension == 1:
            width = np.sqrt(weight) if job.problem["system"] == "spherical" else np.ones(n)
            x, y, z = job.points[:, 0], width / 2, weight / width / 2
            points = [np.column_stack([x, i * y, j * z]) for j in (-1, 1) for i in (-1, 1)]
            a, b = cells.T
            bricks = np.column_stack([c + i * n for i in (0, 2) for c in (a, b, b + n, a + n)])
            return np.vstack(points), bricks[:, BRICK.face_corners[[5, 3, 0, 1, 2, 4], ::-1]]
        points = [np.column_stack([job.points, side * weight / 2]) for side in (-1, 1)]
        edges, outline = cells[:, job.shape.face_corners], cells[:, None, [0, 1, 2, -1]]
        walls = np.concatenate([edges, edges[..., ::-1] + n], axis=2)
        return np.vstack(points), np.hstack([walls, outline[..., ::-1], outline + n])

    def write(self, patches: list[Surface]) -> None:
        """Inner faces by owner and neighbour, then each patch, then all that is insulated."""
        per_cell, faces = self.faces.shape[1], self.faces.reshape(-1, 4)
        corners = [tuple(dict.fromkeys(face)) for face in faces.tolist()]
        owners: dict[frozenset[int], int] = {}
        pairs = [(owners.setdefault(frozenset(face), i), i) for i, face in enumerate(corners)]
        inner = np.array([pair for pair in pairs if pair[0] != pair[1]], dtype=int).reshape(-1, 2)
        inner = inner[np.lexsort((inner // per_cell).T[::-1])]
        outer = {f"patch{i}": s.cells * per_cell + s.faces for i, s in enumerate(patches)}
        taken = np.concatenate([inner.ravel(), *outer.values()])
        outer["insulated"] = np.setdiff1d(np.arange(len(faces)), taken)
        order = np.concatenate([inner[:, 0], *outer.values()])
        starts = np.cumsum([len(inner), *map(len, outer.values())])
        boundary = [
            f"{name} {{ type patch; nFaces {len(rows)}; startFace {start}; }}"
            for (name, rows), start in zip(outer.items(), starts, strict=False)
        ]
        write("constant/polyMesh/points", "vectorField", bracketed(self.points.tolist()))
        write("constant/polyMesh/faces", "faceList", bracketed(corners[i] for i in order))
        write("constant/polyMesh/owner", "labelList", listed(order // per_cell))
        write("constant/polyMesh/neighbour", "labelList", listed(inner[:, 1] // per_cell))
        write("constant/polyMesh/boundary", "polyBoundaryMesh", listed(boundary))


class Conduction:
    """Its field holds the temperatures of the cells, and then those of each patch's faces."""

    def __init__(self, job: Job) -> None:
        self.job, self.mesh, self.count = job, Mesh(job), len(job.cells)
        self.patches = [s for name in job.held | job.loaded for s in job.surfaces[name]]
        self.patches += [self.fin_side(name, side["side_of"]) for name, side in job.sides.items()]
        self.mesh.write(self.patches)
        self.correctors = 10 if job.steps else 40
        if is_orthogonal(job):
            self.correctors = 1
        self.capacity = 1.0
        if job.steps:
            capacity = self.in_cells("density") * self.in_cells("specific_heat")
            if np.ptp(capacity) > 1e-12 * capacity.max():
                cannot_pose("laplacianFoam has a diffusivity only, so ρc must be uniform")
            self.capacity = capacity[0]
        self.heat_rates: dict[str, float] = {}

    def data(self, owner: Entry, rows: Array, t: float, T: Array) -> Lookup:
        return self.job.numbers(owner, self.mesh.centres[rows], t, None if T is None else T[rows])

    def in_cells(self, what: str, t: float = 0, T: Array = None) -> Array:
        regions = self.job.regions
        return np.hstack([self.data(regions[r], i, t, T)(what) for r, i in self.job.rows.items()])

    def start(self) -> Array:
        job = self.job
        T = self.in_cells("T_initial") if job.steps else np.full(self.count, job.start().max())
        return np.hstack([T, *(T[patch.cells] for patch in self.patches)])

    def fin_side(self, name: str, region: str) -> Surface:
        """It acts on one broad face of each cell."""
        cells = self.job.rows[region]
        centres, faces = self.mesh.centres[cells], np.full(len(cells), 2)
        return Surface(name, region, self.job.cells[cells], cells, faces, centres, 0 * centres)

    def on_patch(self, patch: Surface, t: float, k: Array, T: Array) -> Array:
        """The refValue, refGradient and valueFraction of a mixed condition, linearised about T."""
        job, faces = self.job, (patch.cells, patch.faces)
        points, zero = self.mesh.face_centres[faces], np.zeros(len(patch.cells))
        boundary, conductance = job.problem["boundaries"][patch.name], k / self.mesh.depths[faces]
        if patch.name in job.held:
            return np.array([job.numbers(boundary, points, t)("T_held"), zero, zero + 1])

        def q_out(T: Array) -> Array:
            return job.outflow(boundary, job.numbers(boundary, points, t, T, patch.normals), T)

        nudge = 1.0 if job.is_linear else 1e-3
        slope = np.maximum((q_out(T + nudge) - q_out(T - nudge)) / (2 * nudge), 0)
        offset = q_out(T) - slope * T
        if patch.name not in job.sides:
            return np.array([zero, -offset / k, slope / (slope + conductance)])
        # The side has the perimeter's area, and no resistance lies between it and the cell.
        lengths = np.ptp(job.points[patch.nodes, 0], axis=1)
        perimeter = job.numbers(job.regions[patch.region], points)("perimeter")
        share = perimeter * lengths / self.mesh.areas[faces]
        fraction = share * slope / conductance
        return np.array([zero, -share * offset / (k * (1 - fraction)), fraction])

    def from_heaters(self, t: float, k: Array) -> Array:
        """The two cells at a heater share its heat as they conduct to it."""
        mesh, heat = self.mesh, np.zeros(self.count)
        for name, heater in self.job.heaters.items():
            sides = self.job.surfaces[name]
            faces = sides[0].cells, sides[0].faces
            flux = self.job.numbers(heater, mesh.face_centres[faces], t)("flux")
            conductances = np.array([k[s.cells] / mesh.depths[s.cells, s.faces] for s in sides])
            shares = conductances / conductances.sum(axis=0)
            np.add.at(heat, np.array([s.cells for s in sides]), shares * flux * mesh.areas[faces])
        return heat

    def run(self, t: float, dt: float, steps: int, past: Array, about: Array) -> Array:
        """Steps from `past`, with the data of time t, linearised about the field `about`."""
        mesh, ends = self.mesh, np.cumsum([self.count, *(len(p.cells) for p in self.patches)])
        T, *T_faces = np.split(about, ends[:-1])
        k, about_faces = self.in_cells("k", t, T), zip(self.patches, T_faces, strict=True)
        mixed = [self.on_patch(patch, t, k[patch.cells], T_face) for patch, T_face in about_faces]
        source = self.in_cells("generation", t, T) + self.from_heaters(t, k) / mesh.volumes
        write_fields(past[: self.count], k / self.capacity, mixed)
        write_sources(source / self.capacity)
        T = laplacian_foam(dt, steps, self.correctors, self.count)
        field, self.heat_rates = [T], {patch.name: 0.0 for patch in self.patches}
        for patch, (value, gradient, fraction) in zip(self.patches, mixed, strict=True):
            depth, area = (x[patch.cells, patch.faces] for x in (mesh.depths, mesh.areas))
            rise = fraction * (value - T[patch.cells]) + (1 - fraction) * gradient * depth
            is_side = patch.name in self.job.sides  # which is as warm as its cell
            field.append(T[patch.cells] if is_side else T[patch.cells] + rise)
            self.heat_rates[patch.name] -= (k[patch.cells] * area * rise / depth).sum() / mesh.share
        return np.hstack(field)

    def solve(self, t: float, rate: float, past: Array, guess: Array) -> Array:
        if rate:  # the guess is extrapolated, so linearising about it once keeps order 2
            return self.run(t, 1 / rate, 1, past, guess)
        if self.job.is_linear:
            return self.run(0, 0, 1, guess, guess)
        return iterate(lambda T: self.run(0, 0, 1, T, T), guess)


def write_fields(T: Array, DT: Array, mixed: list[Array]) -> None:
    patches = "".join(
        f"patch{i} {{ type mixed; refValue {values(value)}; refGradient {values(gradient)}; "
        f"valueFraction {values(fraction)}; }}\n"
        for i, (value, gradient, fraction) in enumerate(mixed)
    )
    fields = [("T", "0 0 0 1 0", T, patches), ("DT", "0 2 -1 0 0", DT, "")]
    for name, unit, inside, stated in fields:
        boundary = f'boundaryField {{ ".*" {{ type zeroGradient; }}\n{stated} }}'
        text = f"dimensions [{unit} 0 0];\ninternalField {values(inside)};\n{boundary}"
        write(f"0/{name}", "volScalarField", text)
    write("constant/transportProperties", "dictionary", "")


def write_sources(source: Array) -> None:
    """A source is uniform in its set of cells, but sets may overlap: one for each binary digit."""
    least, unit = float(source.min()), float(np.ptp(source)) / (2**DIGITS - 1)
    counts = np.rint((source - least) / (unit or 1)).astype(np.int64)
    digits = [(unit * 2**i, (counts >> i) & 1) for i in range(DIGITS)]
    options = []
    for i, (rate, is_in) in enumerate([(least, np.ones_like(counts)), *digits]):
        if rate and is_in.any():
            write(f"constant/polyMesh/sets/set{i}", "cellSet", listed(np.flatnonzero(is_in)))
            options.append(
                f"source{i} {{ type scalarSemiImplicitSource; selectionMode cellSet; cellSet set{i};"
                f" volumeMode specific; injectionRateSuSp {{ T ({rate!r} 0); }} }}"
            )
    write("constant/fvOptions", "dictionary", "\n".join(options))


def laplacian_foam(dt: float, steps: int, correctors: int, count: int) -> Array:
    """A steady state if dt is 0."""
    scheme = "backward" if steps > 1 else "Euler"
    if not dt:
        scheme = "steadyState"
    write("system/fvSchemes", "dictionary", f"ddtSchemes {{ default {scheme}; }}\n{SCHEMES}")
    simple = f"SIMPLE {{ nNonOrthogonalCorrectors {correctors}; }}"
    write("system/fvSolution", "dictionary", f"{SOLVERS}\n{simple}")
    control = (
        f"startFrom startTime; startTime 0; stopAt endTime; endTime {steps * (dt or 1)!r}; "
        f"deltaT {dt or 1!r}; writeControl timeStep; writeInterval {steps}; writePrecision 17;"
    )
    write("system/controlDict", "dictionary", control)
    # Debian's package does not say where its own settings are.
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ}
    words = ["laplacianFoam", "-case", str(CASE)]
    done = subprocess.run(words, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"laplacianFoam failed:\n{done.stdout[-1000:]}{done.stderr}")
    (file,) = (path for path in CASE.glob("*/T") if path.parent.name != "0")
    text = file.read_text().split("internalField")[1].split(";")[0]
    shutil.rmtree(file.parent)
    numbers = text.split("(")[-1].rstrip(")\n ").replace("uniform", "").split()
    return np.array(numbers, dtype=float) + np.zeros(count)


def is_orthogonal(job: Job) -> bool:
    """Whether every cell is a box along the axes."""
    corners = job.points[job.corners]
    is_at_an_end = (corners == corners.min(1, keepdims=True)) | (corners == corners.max(1)[:, None])
    return corners.shape[1] == 2**job.dimension and bool(is_at_an_end.all())


if __name__ == "__main__":
    job = Job()
    if job.contacts:
        cannot_pose("laplacianFoam has no contact resistance")
    if any("k" not in region["data"] for region in job.regions.values()):
        cannot_pose("laplacianFoam takes a scalar conductivity only")
    model = Conduction(job)
    T = model.start()
    if job.steps and job.is_linear and not job.varying("t"):
        T = model.run(0, job.duration / job.steps, job.steps, T, T)
    else:
        T = march(job, T, model.solve)
    job.write(T[: len(job.cells)], model.heat_rates)
