"""How often `grade` doubts a correct solver on unstructured meshes that are not nested."""

import json
import os
import random
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from netgen_solver import Solution

from verify import InputError
from verify.export import exporting
from verify.plugin.catalogue import discover
from verify.run.grading import grade_case
from verify.solvers.files.request import Request

# Each case with the model that is solved, where that is not its first.
CASES = {
    **dict.fromkeys(
        [
            *["eccentric-pipe", "circular-inclusion", "nafems-t4", "iso-10211-1", "plate-nodes"],
            *["irradiated-bar", "orthotropic-plate", "reentrant-corner", "generating-cylinder"],
            *["manufactured-graded-plate", "manufactured-skew-conductivity", "manufactured-brick"],
            *["sand-tube-1", "sand-tube-4", "sand-sphere-1", "sand-sphere-5", "insulated-pipe"],
            *["long-cylinder", "short-cylinder", "bismuth-ball"],
        ]
    ),
    "pin-fin": "axisymmetric",
}
COUNT, MOST_INCONCLUSIVE = 252, 0.03


def exported(case, model, generator, folder):
    """With some parameters up to 1.5 times greater or less."""
    numbers = [name for name, p in case.parameters.items() if not isinstance(p.default, str)]
    while True:
        changes = {
            name: case.parameters[name].default * 1.5 ** generator.uniform(-1, 1)
            for name in generator.sample(numbers, generator.randrange(3))
        }
        try:
            request = exporting.Request(changes, model=model, cells=(2,))
            return changes, exporting.export_case(case, request, folder / "export")
        except InputError:
            continue


def graded_ladder(case, model, degree, generator, folder):
    changes, problem = exported(case, model, generator, folder)
    is_solid = problem["model"] == "3d"
    if is_solid or problem["time"]:
        degree = min(degree, 2)
    form = generator.choice(["field", "field", "field", "vertices", "cells", "table"])
    ratio = 1.5 if is_solid else generator.choice([1.5, 2])
    levels = generator.choice([3, 4, 4] if ratio == 2 else [4, 5])
    sides = np.ptp(list(problem["bounds"].values()), axis=1)
    coarsest = sides.prod() ** (1 / len(sides)) / generator.uniform(4, 8)
    if is_solid:
        coarsest *= 1.5
    elif degree == 1 and problem["model"] != "1d":
        coarsest /= 1.5
    with_rates, files = generator.random() < 0.5, []
    for level in range(levels):
        steps = round(16 * ratio ** (level * (degree + 1) / 2)) if problem["time"] else 0
        solution = Solution(problem, coarsest / ratio**level, degree, steps)
        files.append(solution.write(folder / f"level{level}.vtu", form))
        if with_rates:
            rates = json.dumps(solution.heat_rates())
            files[-1].with_suffix(".heat_rates.json").write_text(rates)
    # On a curved cell, a value at the centre is placed to second order only.
    order = 2 if form == "cells" else degree + 1
    request = Request(files=tuple(files), order=order, changes=changes, model=problem["model"])
    return f"degree {degree}, {form}, {levels} levels by {ratio}", grade_case(case, request)[
        0
    ].result


def main() -> int:
    """SEED chooses other ladders, and ONLY some of them by number."""
    seed, only = os.environ.get("SEED", "0"), os.environ.get("ONLY")
    cases, ids, verdicts = discover(), list(CASES), Counter()
    for number in map(int, only.split(",")) if only else range(COUNT):
        id, degree = ids[number % len(ids)], 1 + number // len(ids) % 3
        with TemporaryDirectory() as folder:
            generator = random.Random(f"{seed} {number}")
            about, result = graded_ladder(
                cases[id].working(), CASES[id], degree, generator, Path(folder)
            )
        verdicts[result.verdict] += 1
        if result.verdict not in ("pass", "exact"):
            print(f"{number} {id} ({about}): {result.verdict}: {result.reason}")
            for study in result.studies:
                errors = " ".join(f"{level.error:.2e}" for level in study.levels)
                orders = " ".join(f"{level.order or 0:.2f}" for level in study.levels[1:])
                print(f"    {study.verdict:12} {study.measure}: {errors}; orders {orders}")
    print(
        f"{verdicts.total()} correct ladders:", ", ".join(f"{n} {v}" for v, n in verdicts.items())
    )
    is_trusted = verdicts["inconclusive"] <= MOST_INCONCLUSIVE * verdicts.total()
    return 0 if is_trusted and not verdicts["fail"] and not verdicts["error"] else 1


if __name__ == "__main__":
    sys.exit(main())
