"""Export a case, solve its meshes with CalculiX, and grade the results.

    python examples/calculix/run.py [--out DIR] [--k-factor 1.01]

These are the steps for a code that is run by hand; `heat-verify run --solver calculix` takes them
all at once. The exit status is that of `heat-verify grade`.
"""

import argparse
import json
import shutil
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

CASE = "irradiated-bar"
ADAPTER = files("verify") / "solvers/adapters/run_calculix.py"


def solve(export: Path, mesh: str, k_factor: float) -> Path:
    """The adapter writes the deck and runs it, in a folder with the problem and one mesh."""
    folder = export / Path(mesh).stem
    folder.mkdir(exist_ok=True)
    shutil.copy(export / "problem.json", folder)
    shutil.copy(export / mesh, folder / "mesh.msh")
    data = (export / "data.py").read_text(encoding="utf-8")
    spoilt = f"\ntrue_k = k_body\nk_body = lambda x, y: {k_factor} * true_k(x, y)\n"
    (folder / "data.py").write_text(data + spoilt, encoding="utf-8")
    if subprocess.call([sys.executable, str(ADAPTER)], cwd=folder):
        sys.exit(f"CalculiX failed in {folder}")
    return folder / "result.msh"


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
    meshes = json.loads((folder / "problem.json").read_bytes())["meshes"]
    results = [solve(folder, mesh["file"], asked.k_factor) for mesh in meshes]
    return heat_verify("grade", CASE, *results, "--order", 2, "--out", asked.out)


if __name__ == "__main__":
    sys.exit(main())
