"""Faulty ladders through `heat-verify grade`: does any pass, and are their diagnoses true?"""

import contextlib
import io
import json
import random
import re
import shutil
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import elements
import meshio
import numpy as np
import volumes
from kinds import KNOWN, PAIRED, UNKNOWN
from planting import NUMBER, planted
from problems import PROBLEMS

from verify.cli import main as heat_verify
from verify.cli.options import catalogue

LEAST_SIZE, LEAST_FADING_SIZE = 10, 3  # a fault's effect, over the finest mesh's own error
FADING = ("a scheme of first", "one time step", "a first-order")
OPEN_SIZE = (*FADING, "a nonlinear", "a linear")  # causes whose words give no exact size
VARIED = ("k", "h", "generation", "density", "flux", "inflow", "power", "contact", "k_a", "k_b")
OUTCOMES = ("true", "none fits", "look-alike", "false", "passed")


@dataclass
class Ladder:
    """A case with its parameters, and a solver with its meshes."""

    case: str
    values: dict
    degree: int  # of NGSolve's elements, or 0 for finite volumes
    grading: float
    cells: tuple

    def problem(self, **changes):
        return PROBLEMS[self.case](SimpleNamespace(**self.values | changes))

    def meanings(self, words, problem=None):
        """The problems that a cause's words may stand for."""
        if far := re.match(f"(.*) far (under|over) {NUMBER}", words):
            value = float(far[3]) * (50 if far[2] == "over" else 1 / 50)
            words = f"{far[1]} = {value}, not {far[3]}"
        right, found = self.problem(), re.match(rf"(\w+) = {NUMBER}", words)
        if not (found and found[1] in self.values):
            return planted(words, problem or right)
        wrong = self.problem(**{found[1]: float(found[2])})
        return [(problem or right) | {key: wrong[key] for key in differing(wrong, right)}]

    def solve(self, problem, cells):
        problem = {key: value for key, value in problem.items() if value is not None}
        if self.degree:
            points, T, *triangles = elements.solve(problem, cells, self.degree)
        else:
            points, T, *triangles = volumes.solve(problem, cells, self.grading)
        return points, T + problem.get("offset", 0), *triangles

    def finest(self, problem):
        return self.solve(problem, self.cells[-1])[1]

    def can_pose(self, problem):
        return elements.can_pose(problem) if self.degree else "height" not in problem

    def graded(self, problem, folder):
        folder.mkdir(parents=True)
        files = [write(folder / f"n{n}", *self.solve(problem, n)) for n in self.cells]
        changes = [f"--set={name}={value!r}" for name, value in self.values.items()]
        order = 3 if self.degree == 2 and "time" not in problem else 2
        command = ["grade", self.case, *map(str, files), f"--order={order}", *changes]
        (folder / "command").write_text(" ".join(["heat-verify", *command]))
        with contextlib.redirect_stdout(io.StringIO()), contextlib.suppress(SystemExit):
            heat_verify([*command, f"--out={folder}", "--format=json"])
        return json.loads((folder / "results.json").read_text("utf-8"))["cases"][0]


def write(stem, points, T, triangles=None):
    if triangles is None:
        path = stem.with_suffix(".csv")
        np.savetxt(path, np.column_stack([points[0], T]), "%.17g", ",", header="x,T", comments="")
        return path
    path, corners = stem.with_suffix(".vtu"), np.pad(points.T, ((0, 0), (0, 1)))
    meshio.write(path, meshio.Mesh(corners, [("triangle", triangles)], {"T": T}))
    return path


def differing(one, other):
    def value(data):
        return data(0.7) if callable(data) else data

    return {key for key in {*one, *other} if value(one.get(key)) != value(other.get(key))}


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


def drawn_ladder(draw, defaults):
    case = draw.choice(sorted(PROBLEMS))
    values = {name: value for name, value in defaults[case].items() if not isinstance(value, str)}
    for name in values:
        if name in VARIED:
            values[name] = float(f"{values[name] * draw.uniform(0.7, 1.4):.3g}")
    ladder = Ladder(case, values, draw.choice([1, 1, 2]), 0, (5, 10, 20))
    problem = ladder.problem()
    is_section = problem["power"] < 2 and elements.can_pose(problem)
    if "height" in problem or (is_section and draw.random() < 0.6):
        return ladder
    first = draw.choice([8, 10, 16])
    return Ladder(case, values, 0, draw.choice([0, 0, 0.3]), (first, 2 * first, 4 * first))


def drawn_fault(kinds, draw, defaults, folder, counts):
    """A ladder that passes without the fault, and in which the fault is large enough to be seen."""
    while True:
        ladder, words = drawn_ladder(draw, defaults), []
        right = problem = ladder.problem()
        for kind in kinds:
            if ways := list((KNOWN | UNKNOWN)[kind](right, ladder.values, draw)):
                words.append(draw.choice(ways))
                problem = draw.choice(ladder.meanings(words[-1], problem))
        if len(set(words)) < len(kinds) or not ladder.can_pose(problem):
            continue
        try:
            correct, faulty = ladder.finest(right), ladder.finest(problem)
            alone = [ladder.finest(ladder.meanings(each)[0]) for each in words if words[1:]]
        except Exception:  # the mistaken problem has no solution
            continue
        size = min(rms(T - correct) for T in (faulty, *alone))
        if not 1e-4 * np.ptp(correct) < size <= rms(faulty - correct) < 100 * np.abs(correct).max():
            continue
        shutil.rmtree(folder, ignore_errors=True)
        control = ladder.graded(right, folder / "correct")
        if control["verdict"] not in ("pass", "exact"):
            print(f"  (left out: the correct {ladder} got {control['reason']})")
            counts["no fault", "false" if named_causes(control["diagnoses"]) else "none fits"] += 1
            continue
        own = control["studies"][0]["levels"][-1]["value"]
        if size > own * (LEAST_FADING_SIZE if words[0].startswith(FADING) else LEAST_SIZE):
            return ladder, words, problem, SimpleNamespace(correct=correct, faulty=faulty, own=own)


def named_causes(diagnoses):
    for sentence in diagnoses:
        if found := re.match("the error is (?:consistent with|that of) (.*)", sentence):
            return re.split("; and equally (?:with|of) |; or ", found[1])
    return []


def is_planted(cause, words, ladder):
    """The same words, or the same change to the same data under another name."""
    right = ladder.problem()
    meant, named = ladder.meanings(words)[0], ladder.meanings(cause)
    if cause.startswith(words):
        return True
    if not named or differing(named[0], right) != differing(meant, right):
        return False
    if " = " not in words:
        return not differing(named[0], meant)
    return all(
        callable(right[key]) or abs(named[0][key] - meant[key]) < 0.1 * abs(meant[key] - right[key])
        for key in differing(meant, right)
    )


def looks_alike(cause, ladder, finest):
    """Whether the same solver, with that mistake, gives the faulty field within the mesh's error."""
    effect = finest.faulty - finest.correct
    for problem in ladder.meanings(cause):
        if ladder.can_pose(problem):
            other = ladder.finest(problem)
            if other.shape != effect.shape:
                continue
            other = other - finest.correct
            if cause.startswith(OPEN_SIZE) and other.any():
                other *= other @ effect / (other @ other)
            if rms(other - effect) <= max(finest.own, 0.005 * rms(effect)):  # three printed digits
                return True
    return False


def outcome_of(result, ladder, words, finest):
    if result["verdict"] in ("pass", "exact"):
        return "passed", []
    causes = named_causes(result["diagnoses"])
    others = [c for c in causes if not any(is_planted(c, each, ladder) for each in words)]
    if false := [cause for cause in others if not looks_alike(cause, ladder, finest)]:
        return "false", false
    if len(others) < len(causes):
        return "true", others
    return ("look-alike" if causes else "none fits"), others


def plan(draw, rounds):
    for _ in range(rounds):
        yield from (("known", [kind]) for kind in (*KNOWN, "a parameter", "one face's data"))
        yield from (("unknown", [kind]) for kind in UNKNOWN)
        yield from (("pair", draw.sample(PAIRED, 2)) for _ in range(3))


def main(seed, rounds, out):
    entries = catalogue(())
    defaults = {case: entries[case].source.case(case).values() for case in PROBLEMS}
    counts, cases, solvers, seconds, with_others = Counter(), set(), Counter(), [], 0
    for number, (group, kinds) in enumerate(plan(random.Random(seed), rounds)):
        folder, draw = Path(out, f"{number:03}"), random.Random(f"{seed} {number}")
        ladder, words, problem, finest = drawn_fault(kinds, draw, defaults, folder, counts)
        started = time.perf_counter()
        result = ladder.graded(problem, folder / "faulty")
        seconds.append(time.perf_counter() - started)
        outcome, others = outcome_of(result, ladder, words, finest)
        counts[group, outcome] += 1
        with_others += outcome == "true" and bool(others)
        cases.add(ladder.case)
        solvers[solver := f"NGSolve P{ladder.degree}" if ladder.degree else "finite volumes"] += 1
        size = rms(finest.faulty - finest.correct)
        print(
            f"{number:03} {outcome:10} {ladder.case}, {solver}: {' + '.join(words)} "
            f"({size:.2g} K; the mesh's own {finest.own:.1g} K; {seconds[-1]:.1f} s)",
            flush=True,
        )
        if outcome != "true" and (outcome, group) not in (
            ("none fits", "unknown"),
            ("none fits", "pair"),
        ):
            print("".join(f"{'':15}{said}\n" for said in result["diagnoses"]), end="")
        if outcome == "false":
            print(f"{'':15}false: {others}")
    print(f"\n{len(seconds)} ladders on {len(cases)} cases, by {dict(solvers)}; files in {out}")
    print(
        f"seconds to solve, grade and diagnose: median {np.median(seconds):.1f}, most {max(seconds):.1f}"
    )
    print(f"true causes that came with a look-alike: {with_others}")
    return summary(counts)


def summary(counts):
    print(f"{'':10}" + "".join(f"{outcome:>12}" for outcome in OUTCOMES))
    for group in ("known", "unknown", "pair", "no fault"):
        print(f"{group:10}" + "".join(f"{counts[group, outcome]:12}" for outcome in OUTCOMES))
    known = sum(count for (group, _), count in counts.items() if group == "known")
    wrong = sum(count for (_, outcome), count in counts.items() if outcome in ("false", "passed"))
    return int(wrong > 0 or counts["known", "true"] < 0.8 * known)
