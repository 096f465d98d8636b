"""Export a case, solve its meshes with CalculiX, and grade the results.

    python examples/calculix/run.py [--out DIR] [--k-factor 1.01]

It knows the case from the exported files alone. The exit status is that of `heat-verify grade`.
"""

import argparse
import json
import runpy
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import meshio
import numpy as np

CASE = "irradiated-bar"


class Export:
    def __init__(self, folder: Path) -> None:
        self.problem = json.loads((folder / "problem.json").read_text(encoding="utf-8"))
        self._functions = runpy.run_path(str(folder / "data.py"))

    def value(self, owner: dict[str, Any], what: str, point: np.ndarray) -> float:
        return float(self._functions[owner["data"][what]["function"]](*point[:2]))


def group(mesh: meshio.Mesh, name: str, kind: str) -> np.ndarray:
    """The nodes of each cell in a physical group."""
    tags = mesh.cell_data_dict["gmsh:physical"][kind]
    return mesh.cells_dict[kind][tags == mesh.field_data[name][0]]


def deck(export: Export, mesh: meshio.Mesh, k_factor: float) -> Iterator[str]:
    """A steady plane problem of one material. CalculiX reads 20 characters of a number."""
    ((name, region),) = export.problem["regions"].items()
    quads = group(mesh, name, "quad")
    yield "*NODE"
    yield from (f"{i}, {x:.12e}, {y:.12e}" for i, (x, y, _) in enumerate(mesh.points, 1))
    yield "*ELEMENT, TYPE=CPS4, ELSET=BODY"
    yield from (", ".join(map(str, [i, *nodes])) for i, nodes in enumerate(quads + 1, 1))
    yield f"*MATERIAL, NAME=SOLID\n*CONDUCTIVITY\n{k_factor * region['data']['k']['value']:.12e}"
    yield "*SOLID SECTION, ELSET=BODY, MATERIAL=SOLID\n0.01"
    yield "*STEP\n*HEAT TRANSFER, STEADY STATE\n1., 1."
    yield from conditions(export, mesh, quads)
    yield "*NODE FILE, OUTPUT=2D\nNT\n*END STEP"


def conditions(export: Export, mesh: meshio.Mesh, quads: np.ndarray) -> Iterator[str]:
    faces = {
        frozenset((quad[side], quad[(side + 1) % 4])): (element, side + 1)
        for element, quad in enumerate(quads, 1)
        for side in range(4)
    }
    for name, boundary in export.problem["boundaries"].items():
        edges = group(mesh, name, "line")
        if boundary["kind"] == "temperature":
            yield "*BOUNDARY"
            for node in np.unique(edges):
                T = export.value(boundary, "T_held", mesh.points[node])
                yield f"{node + 1}, 11, 11, {T:.12e}"
        elif boundary["kind"] == "convection":
            yield "*FILM"
            for edge in edges:
                middle, (element, side) = mesh.points[edge].mean(axis=0), faces[frozenset(edge)]
                h, T_ambient, absorbed = (
                    export.value(boundary, what, middle) for what in ("h", "T_ambient", "absorbed")
                )
                # An absorbed flux is the same as a warmer fluid.
                yield f"{element}, F{side}, {T_ambient + absorbed / h:.12e}, {h:.12e}"
        elif boundary["law"] != "q_out = 0":
            sys.exit(f"this example cannot pose the {boundary['kind']} on '{name}'")


def solve(export: Export, path: Path, k_factor: float) -> Path:
    lines = deck(export, meshio.gmsh.read(path), k_factor)
    path.with_suffix(".inp").write_text("\n".join(lines) + "\n", encoding="ascii")
    done = subprocess.run(["ccx", path.stem], cwd=path.parent, capture_output=True, text=True)
    if done.returncode or "*ERROR" in done.stdout:
        sys.exit(f"CalculiX failed on {path.name}:\n{done.stdout}{done.stderr}")
    return path.with_suffix(".frd")


def heat_verify(*arguments: object) -> int:
    return subprocess.call([sys.executable, "-m", "verify", *map(str, arguments)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, default="reports/calculix", help="where to work")
    parser.add_argument("--k-factor", type=float, default=1, help="spoil the conductivity")
    asked = parser.parse_args()
    if not shutil.which("ccx"):
        parser.error("ccx was not found: apt-get install calculix-ccx")
    folder = asked.out / "export"
    if status := heat_verify("export", CASE, "--cells", "4,8,16,32", "--out", folder):
        return status
    export = Export(folder)
    results = [solve(export, folder / m["file"], asked.k_factor) for m in export.problem["meshes"]]
    return heat_verify("grade", CASE, *results, "--order", 2, "--out", asked.out)


if __name__ == "__main__":
    sys.exit(main())
