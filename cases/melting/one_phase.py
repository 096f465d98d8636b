r"""The one-phase Stefan problem: a liquid freezes on a cold wall.

A layer of liquid, 10 mm deep, is exactly at its freezing point when its left face is cooled. Find
the position of the front, and two temperatures in the solid, after 500 s.

## Assumptions

Both phases have the same constant properties, and nothing flows. The data and the published values
are those of VM104 in the ANSYS verification manual, from its public input file. That gives no
tolerance, so the limit is our own: one unit of the last digit.

## Derivation

The liquid stays at $T_m$, so all the latent heat leaves through the solid. With
$\eta = x/2\sqrt{\alpha t}$, the solid has

$$T = T_w + (T_m - T_w)\,\frac{\mathrm{erf}\,\eta}{\mathrm{erf}\,\lambda},$$

and the front stays at $\eta = \lambda$. The balance there fixes $\lambda$ by the Stefan number:

$$\sqrt\pi\,\lambda\,e^{\lambda^2}\mathrm{erf}\,\lambda = \mathrm{Ste} = \frac{c\,(T_m - T_w)}{L}.$$
"""

from verify import (
    FixedTemperature,
    Formula,
    InputError,
    Material,
    Melting,
    Model,
    Problem,
    Published,
    Setup,
    case,
    given,
    shapes,
)

from .._readings import reading
from ._neumann import FRONT, HEAT_FLUX, neumann

K, DENSITY, SPECIFIC_HEAT = 0.6, 1000, 4200
DEPTH, TIME = 0.01, 500


@case(
    "stefan-one-phase",
    tags=["benchmark", "phase-change", "transient", "nonlinear", "wall"],
    source="ANSYS verification manual, VM104",
)
def one_phase(
    T_wall: float = given(-5, "°C", "the liquid freezes at 0 °C"),
    latent_heat: float = given(42e3, "J/kg", "L"),
) -> Setup:
    if T_wall >= 0:
        raise InputError("T_wall must be below 0 °C, or nothing freezes")
    problem = Problem(
        shapes.wall(DEPTH),
        Material(K, DENSITY, SPECIFIC_HEAT, melting=Melting(0, latent_heat, starts="liquid")),
        [FixedTemperature("left", T_wall)],
        T_initial=0,
        duration=TIME,
        scale="°C",
    )
    solution, lam = neumann(problem, T_wall, T_initial=0)
    time_to_freeze = DEPTH**2 / (4 * lam**2 * K / (DENSITY * SPECIFIC_HEAT))
    if time_to_freeze < 1.2 * TIME:
        raise InputError("with that T_wall and latent_heat, the front comes to the far face")
    quantities = [
        FRONT,
        HEAT_FLUX,
        reading("2mm", (0.002,), TIME, "s", Published(-3.64, 0.01, own_limit=True)),
        reading("4mm", (0.004,), TIME, "s", Published(-2.32, 0.01, own_limit=True)),
    ]
    return Setup(
        [Model(problem, solution, quantities, elements=["P1"], tolerance=5e-3)],
        formulas=[
            Formula("Ste", "", SPECIFIC_HEAT * abs(T_wall) / latent_heat),
            Formula("lambda", "", lam),
            Formula("time_to_freeze", "s", time_to_freeze, "of the whole layer"),
        ],
    )
