r"""A rod that is heated in its middle.

The middle of a rod is insulated and generates heat. Each exposed end is cooled by air, and ends in
a sink at the air's temperature. Find the generation that brings the centre, $x = 0$, to a target,
and say when the ends may be taken as infinite.

## Assumptions

Steady conduction with constant $k$ and $h$. The exam asks in symbols, so all the data is assumed.
By symmetry, one half is modelled.

## Derivation

The heated half, of length $L_h/2$, is a parabola that hands $q = \dot q A L_h/2$ to an exposed
end. That end is a fin with its tip at the air's temperature, so $q = \sqrt{hPkA}\,\theta_b \coth mL$:

$$\dot q = \frac{T_\text{target} - T_\text{sink}}{\dfrac{L_h^2}{8k} + \dfrac{A L_h \tanh mL}{2\sqrt{hPkA}}}.$$

The key takes infinite ends, $\tanh mL = 1$, and allows that once $\tanh mL \ge 0.99$.

The rise is proportional to $\dot q$, so any solution can be scaled to meet the target: that is how
the numerical side finds its own $\dot q$. The resolved rod has no series, and is extrapolated.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from verify import (
    Claim,
    Convection,
    Endless,
    FixedTemperature,
    Formula,
    InputError,
    Key,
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

from .._profiles import is_arched, is_smooth, slopes, steepest
from ._endless import far_enough


@case("heat-treated-rod", tags=["exam", "fin"], source="Exam D 3")
def heat_treated_rod(
    diameter: float = assumed(0.01, "m", "of the rod"),
    heated_length: float = assumed(0.1, "m", "of the whole heated part"),
    exposed_length: float = assumed(0.15, "m", "of each end"),
    k: float = assumed(50, "W/(m K)", "conductivity"),
    h: float = assumed(100, "W/(m² K)", "on the exposed ends"),
    T_sink: float = assumed(300, "K", "of the sinks and the air"),
    T_target: float = assumed(800, "K", "wanted at the centre"),
) -> Setup:
    if T_target <= T_sink:
        raise InputError(f"T_target = {T_target:g} K is never reached: heating starts from T_sink")
    m = np.sqrt(4 * h / (k * diameter))

    def needed(s: Solution) -> float:
        applied: Any = s.problem.material("heated").generation
        return applied * (T_target - T_sink) / (s.temperature(0) - T_sink)

    def rod(name: str, label: str, *, endless: bool) -> Model:
        tip: Endless | FixedTemperature
        if endless:
            exposed, tip = far_enough(diameter, k, h), Endless("right")
            tanh = 1
        else:
            exposed, tip = exposed_length, FixedTemperature("right", T_sink)
            tanh = np.tanh(m * exposed_length)
        rise_per_generation = heated_length**2 / (8 * k) + heated_length * tanh / (2 * k * m)
        generation = (T_target - T_sink) / rise_per_generation
        half = shapes.pin({"heated": heated_length / 2, "exposed": exposed}, diameter=diameter)
        problem = Problem(
            shapes.mirrored(half, "x"),
            {"heated": Material(k, generation=generation), "exposed": Material(k)},
            [Convection("exposed_side", h, T_sink), tip],
        )
        quantities = [Quantity(name, "W/m³", needed, label)]
        return Model(problem, exact.layered(problem), quantities, label=label)

    def parabolic_then_decaying(s: Solution) -> bool:
        x = heated_length / 2 + np.linspace(0, min(exposed_length, 3 / m), 6)
        falls = s.gradient(x, region="exposed")
        return is_arched(s, "heated") and falls.max() < 0 and np.diff(falls).min() > 0

    def near_fin_theory(thin: Solution, thick: Solution) -> bool:
        biot = h * diameter / (2 * k)
        return abs(needed(thick) / needed(thin) - 1) < biot + 1e-4

    real = rod("generation", "ends in sinks", endless=False)
    infinite = rod("generation_infinite", "infinite ends", endless=True)
    # Linear triangles bend the flat middle sideways until they are shorter than the radius, which
    # can take a million of them. Quadrilaterals do not.
    resolved = replace(real.resolved(), elements=["P2", "Q1", "Q2"])
    claims = [
        Claim(
            "The profile is flat at the middle",
            lambda s: abs(slopes(s, "heated")[0]) < 1e-6 * steepest(s),
        ),
        Claim("It is parabolic where heated, and then decays", parabolic_then_decaying),
        Claim("It is smooth between the two parts", lambda s: is_smooth(s, "heated", "exposed")),
        Claim("The resolved rod is within Bi of fin theory", near_fin_theory, [real, resolved]),
    ]
    formulas = [
        Formula("mL", "", m * exposed_length, "of each exposed end"),
        Formula("min_mL", "", np.arctanh(0.99), "where tanh mL = 0.99", key=Key("2.65")),
        Formula("min_mL_held", "", np.arctanh(1 / 1.01), "where coth mL = 1.01"),
    ]
    note = (
        "The key's criterion takes an adiabatic tip. The real tip is held, which gives min_mL_held."
    )
    return Setup([real, infinite, resolved], formulas=formulas, claims=claims, key_notes=[note])
