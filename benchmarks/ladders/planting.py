"""Puts a mistake into a problem, given the words for it.

The words are those of the diagnoses, so a cause that is named can be planted too, and its solution
compared with the faulty one. Where the words leave a size open, there are several problems.
"""

import re

import numpy as np

TERMS = {
    "the conductivity": "k",
    "the density": "rho",
    "the specific heat": "c",
    "the heat source": "source",
    "the initial temperature": "initial",
    "the held temperature": "T",
    "the ambient temperature": "ambient",
    "the emissivity": "emissivity",
    "the heat flux": "flux",
    "the flux": "heater",
    "the contact resistance": "R",
    "h": "h",
}
TERM = f"({'|'.join(TERMS)})((?: (?:in|on|at) '.*')?)(?: alone)?"
NUMBER = r"([-+]?[\d.]+(?:e[-+]?\d+)?)"
PLANTERS = []


def planted(words, problem):
    """The problems that the words may mean. There are none if these solvers cannot pose it."""
    for pattern, plant in PLANTERS:
        if found := re.match(pattern, words):
            changes = plant(problem, *found.groups())
            return [problem | c for c in (changes if isinstance(changes, list) else [changes])]
    return []


def means(pattern):
    return lambda plant: PLANTERS.append((pattern, plant))


def keys(problem, kind, where=""):
    places = re.findall("'(.*?)'", where)
    pairs = [key for key in problem if isinstance(key, tuple) and key[0] == kind]
    return [key for key in pairs if key[1] in places or not places]


def changed(problem, name, where, change):
    def apply(old):
        return (lambda t: change(old(t))) if callable(old) else change(old)

    return {key: apply(problem[key]) for key in keys(problem, TERMS[name], where)}


for words, changes in {
    "the factor r²? left out, as in a plane": {"power": 0},
    "the factor r in place of r²|a factor r, as in a cylinder": {"power": 1},
    "the factor r² in place of r": {"power": 2},
    "the factor r²? left out of the source": {"bare_source": True},
    "a scheme of first order in time": {"euler": True},
    "one time step too many": {"extra_steps": 1},
    "one time step too few": {"extra_steps": -1},
    "data that change in time kept": {"frozen_data": True},
    "a first-order treatment of the interface": {"arithmetic_mean": True},
    r"k\(T\) evaluated with T in °C": {"k_shift": -273.15},
}.items():
    means(words)(lambda problem, changes=changes: changes)


@means("the density and the specific heat left out")
def _(problem):
    return dict.fromkeys(keys(problem, "rho") + keys(problem, "c"), 1.0)


@means(f"{TERM} left out")
def _(problem, name, where):
    return changed(problem, name, where, lambda _: float(TERMS[name] in ("rho", "c")))


@means(f"the wrong sign of {TERM}")
def _(problem, name, where):
    return changed(problem, name, where, np.negative)


@means(f"{TERM} used as a conductance")
def _(problem, name, where):
    return changed(problem, name, where, np.reciprocal)


@means(f"(?:the factor on )?{TERM}(?:'s factor)? = {NUMBER}, not {NUMBER}")
def _(problem, name, where, wrong, right):
    if TERMS[name] in ("T", "ambient", "initial"):
        return changed(problem, name, where, lambda _: float(wrong))
    return changed(problem, name, where, lambda old: old * float(wrong) / float(right))


@means(f"{TERM} off by {NUMBER}")
def _(problem, name, where, shift):
    return changed(problem, name, where, lambda old: old + float(shift))


@means(f"t = {NUMBER}")
def _(problem, time):
    return {"time": float(time)}


@means(f"a constant offset of {NUMBER}")
def _(problem, shift):
    return {"offset": float(shift)}


@means(r"a time step that is not refined .* backward Euler with about (\d+) steps")
def _(problem, steps):
    return {"euler": True, "steps": int(steps)}


@means("the boundary '(.*)' left insulated")
def _(problem, name):
    return {("T", name): None}


@means("the boundary '(.*)' held at the ambient")
def _(problem, name):
    return {("T", name): problem["ambient", name]}


@means("the conditions on '(.*)' and '(.*)' swapped")
def _(problem, one, other):
    blank = {"T": None, "h": 0, "ambient": 0, "flux": 0, "emissivity": 0}
    pairs = ((one, other), (other, one))
    return {
        (kind, a): problem.get((kind, b), none) for kind, none in blank.items() for a, b in pairs
    }


@means("the conductivities of '(.*)' and '(.*)' swapped")
def _(problem, one, other):
    return {("k", one): problem["k", other], ("k", other): problem["k", one]}


@means("the axes of the conductivity tensor swapped")
def _(problem):
    ratio = problem["k_across"]
    return {("k", "body"): problem["k", "body"] * ratio, "k_across": 1 / ratio}


@means("α in place of k")
def _(problem):
    changes = {}
    for name in problem["layers"]:
        capacity = problem["rho", name] * problem["c", name]
        changes |= {
            (kind, name): problem.get((kind, name), 0) / capacity for kind in ("k", "source")
        }
        changes |= {("rho", name): 1.0, ("c", name): 1.0}
    return changes


@means("the fin's section taken as constant")
def _(problem):
    widest = problem["start"] + problem["layers"]["body"]
    return {part: np.poly1d(problem[part](widest)) for part in ("area", "perimeter")}


@means("the fin's section outside the derivative")
def _(problem):
    return {
        "area": np.poly1d(1),
        "perimeter": lambda x: problem["perimeter"](x) / problem["area"](x),
    }


@means("°C in place of K in the radiation law")
def _(problem):
    return {"zero": problem["zero"] + 273.15}


@means(rf"k\(T\) kept at its value for {NUMBER}")
def _(problem, T):
    return {"k_frozen_at": float(T)}


@means("a nonlinear iteration that stopped early")
def _(problem):
    return [{"iterations": n, "guess": T} for n in (1, 2, 3) for T in (300.0, 600.0, 1000.0)]


@means("a linear solver that stopped")
def _(problem):
    return [{"sweeps": sweeps, "guess": 0.0} for sweeps in (1000, 3000, 10_000)]


@means("a first-order treatment of the boundar(.*)")
def _(problem, where):
    """The surface at the cell's centre, or a whole cell from it."""
    names = re.findall("'(.*?)'", where)
    return [{("half_cell", name): share for name in names} for share in (-1 + 1e-6, 1)]


@means(f"a stray (drift|leak|source_tilt) of {NUMBER}")
def _(problem, term, size):
    return {term: float(size)}


@means(rf"k\(T\) with a stray slope of {NUMBER}")
def _(problem, slope):
    return {"k_slope": float(slope)}


@means(f"the conductivity across the body times {NUMBER}")
def _(problem, factor):
    return {"k_across": float(factor)}
