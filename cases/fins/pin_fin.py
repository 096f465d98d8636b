r"""A pin fin with each of the four tips.

A round pin stands on a hot base at $x = 0$, in a cooler fluid. Find its heat rate, effectiveness
and efficiency, and how they change with its length.

## Assumptions

Steady conduction with constant $k$ and $h$. The exams ask in symbols, so all the data is assumed.
Every run verifies all four tips; `tip` picks the one that the plain quantity names refer to.

## Derivation

Fin theory takes each section to be at one temperature. With $\theta = T - T_\infty$,
$m^2 = hP/kA$ and $M = \sqrt{hPkA}\,\theta_b$, the equation $\theta'' = m^2\theta$ gives

| tip | heat rate $q/M$ |
|---|---|
| adiabatic | $\tanh mL$ |
| convective | $(\tanh mL + h/mk)\,/\,(1 + (h/mk)\tanh mL)$ |
| fixed | $(\cosh mL - \theta_L/\theta_b)\,/\,\sinh mL$ |
| infinite | $1$ |

The effectiveness is $q/hA\theta_b$, and the efficiency $q/hA_\text{fin}\theta_b$.

Without that assumption, $\theta = \sum_n C_n J_0(\zeta_n r/R)\,F_n(x)$, where
$\zeta_n J_1(\zeta_n) = (hR/k)\,J_0(\zeta_n)$ and $F_n$ is the fin profile for $m = \zeta_n/R$.
The resolved model is verified against this series, on cells that crowd towards the rim of the base.
"""

import numpy as np

from verify import (
    Claim,
    Convection,
    Endless,
    FixedTemperature,
    InputError,
    Insulated,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    Solution,
    assumed,
    case,
    exact,
    shapes,
)

from ._endless import far_enough

TIPS = ("adiabatic", "convective", "fixed", "infinite")


@case("pin-fin", tags=["exam", "fin"], source="Exam A 1b, exam D 1d, exam B 3")
def pin_fin(
    diameter: float = assumed(0.01, "m", "of the pin"),
    length: float = assumed(0.05, "m", "of the pin"),
    k: float = assumed(50, "W/(m K)", "conductivity"),
    h: float = assumed(100, "W/(m² K)", "on the side, and on a convective tip"),
    T_base: float = assumed(100, "°C", "at x = 0"),
    T_ambient: float = assumed(20, "°C", "of the fluid"),
    T_tip: float = assumed(40, "°C", "of a fixed tip"),
    tip: str = assumed("adiabatic", about="the condition at x = L", choices=TIPS),
) -> Setup:
    if T_base == T_ambient:
        raise InputError("T_base equals T_ambient, so the fin has no effectiveness")
    section, perimeter = np.pi * diameter**2 / 4, np.pi * diameter
    tip_conditions = {
        "adiabatic": Insulated("right"),
        "convective": Convection("right", h, T_ambient),
        "fixed": FixedTemperature("right", T_tip),
        "infinite": Endless("right"),
    }

    def heat_rate(s: Solution) -> float:
        return -s.heat_rate("left")

    def effectiveness(s: Solution) -> float:
        return heat_rate(s) / (h * section * (T_base - T_ambient))

    def efficiency(s: Solution) -> float:
        wetted = perimeter * s.problem.geometry.span("body")[1]
        if isinstance(s.problem.condition("right"), Convection):
            wetted += section
        return effectiveness(s) * section / wetted

    def fin(kind: str, length: float = length) -> Model:
        if kind == "infinite":
            length = far_enough(diameter, k, h)
        problem = Problem(
            shapes.pin(length, diameter=diameter),
            Material(k),
            [
                FixedTemperature("left", T_base),
                Convection("side", h, T_ambient),
                tip_conditions[kind],
            ],
            scale="°C",
        )
        label = f"{kind} tip"
        suffix = "" if kind == tip else f"_{kind}"
        quantities = [
            Quantity(f"heat_rate{suffix}", "W", heat_rate, label, integral=True),
            Quantity(f"effectiveness{suffix}", "", effectiveness, label, integral=True),
        ]
        if kind in ("adiabatic", "convective"):
            quantities.append(Quantity(f"efficiency{suffix}", "", efficiency, label, integral=True))
        return Model(problem, exact.layered(problem), quantities, label=label)

    def longer_is_better(short: Solution, long: Solution) -> tuple[bool, str]:
        gain = effectiveness(long) / effectiveness(short) - 1
        return gain > 1e-8, f"Twice the length changes both by {gain:+.2%}."

    def longer_is_less_efficient(short: Solution, long: Solution) -> tuple[bool, str]:
        before, after = efficiency(short), efficiency(long)
        return after < before, f"Twice the length takes it from {before:.3g} to {after:.3g}."

    claims = []
    for kind, proviso in [("adiabatic", ""), ("convective", ", as long as h/mk < 1")]:
        pair = [fin(kind), fin(kind, 2 * length)]
        start = f"A longer fin ({kind} tip) has a"
        claims += [
            Claim(f"{start} higher heat rate and effectiveness{proviso}", longer_is_better, pair),
            Claim(f"{start} lower efficiency", longer_is_less_efficient, pair),
        ]
    other_tips = [kind for kind in TIPS if kind != tip]
    fins = [fin(kind) for kind in [tip, *other_tips]]
    resolved = [model.resolved() for model in fins]
    slip = "The exam's fin table puts θ_b under the root in M. It belongs outside: M = √(hPkA) θ_b."
    return Setup(fins + resolved, claims=claims, key_notes=[slip])
