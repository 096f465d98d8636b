"""The kinds of fault. Each gives the words for every way in which it could strike a problem."""

from itertools import combinations

from planting import TERMS, keys

NAMES = {kind: name for name, kind in TERMS.items()}
_PREPOSITIONS = {"k": "in", "source": "in", "R": "at", "heater": "at"}


def factor(draw):
    """From 3% to 100% too large, or as much too small."""
    return (1 + 0.03 * (1 / 0.03) ** draw.random()) ** draw.choice([-1, 1])


def places(problem, *kinds):
    for kind in kinds:
        for _, place in keys(problem, kind):
            yield f"{NAMES[kind]} {_PREPOSITIONS.get(kind, 'on')} '{place}'", problem[kind, place]


def parameter(problem, values, draw):
    lengths = ("thickness", "length", "radius", "diameter", "width", "height", "r_inner", "time")
    others = ("liner", "shell", "jacket", "wall", "insulation", "cladding", "duration")
    for name, value in values.items():
        if value and not any(word in name for word in lengths) and name not in others:
            wrong = value * factor(draw)
            if name != "emissivity" or wrong < 1:
                yield f"{name} = {wrong:.6g}, not {value:.8g}"


def one_face(problem, values, draw):
    for kind in ("h", "ambient"):
        if len(keys(problem, kind)) > 1:
            for name, value in places(problem, kind):
                yield f"{name} alone = {value * factor(draw):.6g}, not {value:.8g}"


def weight(problem, values, draw):
    return {
        0: [],
        1: ["the factor r left out, as in a plane body"]
        + ["the factor r² in place of r, as in a sphere"] * ("height" not in problem),
        2: ["the factor r² left out, as in a plane body", "the factor r in place of r²"],
    }[problem["power"]]


def contact(problem, values, draw):
    yield from (f"{name} left out" for name, _ in places(problem, "R"))
    if keys(problem, "R"):
        yield "the contact resistance left out"


def face_pairs(problem, values, draw):
    if problem["start"] > 0 or not problem["power"]:
        yield "the conditions on '{}' and '{}' swapped".format(*problem["ends"])


def first_order_boundary(problem, values, draw):
    for end in problem["ends"]:
        if ("T", end) in problem or ("h", end) in problem:
            yield f"a first-order treatment of the boundary '{end}'"


def when(test, *words):
    return lambda problem, values, draw: words if test(problem) else ()


def each(template, *kinds):
    return lambda problem, values, draw: [template.format(n) for n, _ in places(problem, *kinds)]


def stray(test, template, least, most):
    return lambda problem, values, draw: (
        [template.format(draw.uniform(least, most))] * test(problem)
    )


def is_transient(problem):
    return "time" in problem


def radiates(problem):
    return bool(keys(problem, "emissivity"))


def is_nonlinear(problem):
    return "k_slope" in problem or radiates(problem)


def is_layered(problem):
    return len(problem["layers"]) > 1


KNOWN = {
    "a parameter": parameter,
    "one face's data": one_face,
    "the coordinate weight": weight,
    "r left out of the source": when(
        lambda p: p["power"] == 1 and keys(p, "source"), "the factor r left out of the source"
    ),
    "a fin's section": when(
        lambda p: "area" in p and p["area"].order,
        "the fin's section taken as constant",
        "the fin's section outside the derivative",
    ),
    "a sign": each("the wrong sign of {}", "source", "flux", "heater"),
    "a term left out": each("{} left out", "source", "flux", "heater", "h"),
    "a contact left out": contact,
    "a held face left insulated": lambda problem, values, draw: [
        f"the boundary '{name}' left insulated" for _, name in keys(problem, "T")
    ],
    "two faces swapped": face_pairs,
    "two materials swapped": lambda problem, values, draw: [
        f"the conductivities of '{a}' and '{b}' swapped"
        for a, b in combinations(problem["layers"], 2)
    ],
    "tensor axes swapped": when(
        lambda p: "k_across" in p, "the axes of the conductivity tensor swapped"
    ),
    "α for k": when(
        lambda p: is_transient(p) and is_layered(p), "α in place of k across the layers"
    ),
    "ρ or c left out": when(is_transient, "the density left out", "the specific heat left out"),
    "°C in radiation": when(radiates, "°C in place of K in the radiation law"),
    "k(T) on the wrong scale": when(lambda p: "k_slope" in p, "k(T) evaluated with T in °C"),
    "a nonlinear iteration": when(is_nonlinear, "a nonlinear iteration that stopped early"),
    "a linear iteration": when(
        lambda p: not (is_transient(p) or is_nonlinear(p)), "a linear solver that stopped"
    ),
    "first order in time": when(is_transient, "a scheme of first order in time"),
    "a miscounted step": when(is_transient, "one time step too many", "one time step too few"),
    "first order at a boundary": first_order_boundary,
    "first order at an interface": when(
        lambda p: is_layered(p) and not (keys(p, "R") or keys(p, "heater")),
        "a first-order treatment of the interface",
    ),
}

# No hypothesis describes these.
UNKNOWN = {
    "a stray advection": stray(lambda p: True, "a stray drift of {:.3g}", 0.1, 1),
    "a stray sink": stray(lambda p: True, "a stray leak of {:.3g}", 0.05, 0.5),
    "a tilted source": stray(
        lambda p: bool(keys(p, "source")), "a stray source_tilt of {:.3g}", 0.2, 1
    ),
    "a stray k(T)": stray(
        lambda p: not (is_nonlinear(p) or is_transient(p)),
        "k(T) with a stray slope of {:.3g}",
        2e-4,
        2e-3,
    ),
    "a stray anisotropy": stray(
        lambda p: "height" in p and "k_across" not in p,
        "the conductivity across the body times {:.3g}",
        1.2,
        2,
    ),
}
PAIRED = ("a parameter", "one face's data", "the coordinate weight", "a sign", "a term left out")
