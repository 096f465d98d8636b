r"""Steel plates of uniform temperature.

## Assumptions

The plate is so thin that it has one temperature. It is posed as a strip of fin whose side takes the
heat, so its conductivity plays no part. The data and the published values come from a public
transcription of SFPE S.02, not from its own text. It gives no tolerance, so the limit of 0.5 K is
our own.

## Derivation

With the thickness $d$, and the flux $q$ into each of its $n$ heated faces,

$$\rho c\,d\,\frac{dT}{dt} = n\,q(T, t).$$

An explicit Runge–Kutta method of order 8 integrates this to 13 digits. The finite-element model
shares nothing with it. Every mesh holds a uniform temperature exactly, so the study is one in time.
"""

from collections.abc import Callable
from functools import cache

import scipy

from verify import (
    STEFAN_BOLTZMANN,
    Material,
    Model,
    Problem,
    Published,
    Radiation,
    case,
    exact,
    given,
    shapes,
)

from .._readings import reading
from ._fire import standard_fire

TAGS = ["benchmark", "fire", "transient", "radiation", "nonlinear"]
T_START, DENSITY = 20, 7850


def black_body_flux(T: float) -> float:
    return STEFAN_BOLTZMANN * (T + 273.15) ** 4


def plate(
    problem: Problem, warming: Callable[[float, float], float], published: dict[int, float]
) -> Model:
    @cache
    def history(end: float) -> Callable:
        return scipy.integrate.solve_ivp(
            warming, (0, end), [T_START], "DOP853", dense_output=True, rtol=3e-14, atol=1e-12
        ).sol

    def temperature(t: float) -> float:
        # Integrate over a whole number of durations, so that few histories are ever computed.
        duration = max(published)
        return history(duration * (1 + t // duration))(t)[0]

    limits = {time: Published(T, 0.5, own_limit=True) for time, T in published.items()}
    quantities = [reading("plate", (0,), time, "s", limit) for time, limit in limits.items()]
    solution = exact.formula(problem, temperature, gradient=0)
    return Model(problem, solution, quantities, elements=["P1"])


@case("sfpe-1", tags=TAGS, source="SFPE S.02, case 1")
def sfpe_1(
    thickness: float = given(0.04, "m"),
    specific_heat: float = given(520, "J/(kg K)"),
    h: float = given(25, "W/(m² K)"),
) -> Model:
    """SFPE case 1: a steel plate in the standard fire.

    The gas of ISO 834 heats both faces by convection, and by radiation with an emissivity of 0.7.
    """
    T_gas = standard_fire(T_START)
    problem = Problem(
        shapes.fin(1, area=thickness, perimeter=2),
        Material(50, DENSITY, specific_heat),
        [Radiation("side", 0.7, T_gas, h)],
        T_initial=T_START,
        duration=1800,
        scale="°C",
    )

    def warming(t: float, T: float) -> float:
        flux = h * (T_gas(t) - T) + 0.7 * (black_body_flux(T_gas(t)) - black_body_flux(T))
        return 2 * flux / (DENSITY * specific_heat * thickness)

    published = {300: 97.8, 600: 234.4, 900: 390.2, 1200: 539.7, 1500: 662.9, 1800: 751.9}
    return plate(problem, warming, published)


@case("sfpe-2", tags=TAGS, source="SFPE S.02, case 2")
def sfpe_2(
    thickness: float = given(0.01, "m"),
    specific_heat: float = given(560, "J/(kg K)"),
    h: float = given(12, "W/(m² K)"),
    incident: float = given(50e3, "W/m²", "all the radiation that falls on it"),
) -> Model:
    """SFPE case 2: a steel plate under a radiant heater.

    One face, with an emissivity of 0.9, is irradiated, and cooled by air at 20 °C. The other is
    insulated. That the incident flux includes the room's radiation is inferred from the values.
    """
    absorbed = 0.9 * (incident - black_body_flux(T_START))
    problem = Problem(
        shapes.fin(1, area=thickness, perimeter=1),
        Material(50, DENSITY, specific_heat),
        [Radiation("side", 0.9, T_START, h, absorbed)],
        T_initial=T_START,
        duration=900,
        scale="°C",
    )

    def warming(t: float, T: float) -> float:
        flux = 0.9 * (incident - black_body_flux(T)) - h * (T - T_START)
        return flux / (DENSITY * specific_heat * thickness)

    return plate(problem, warming, {180: 195.0, 360: 347.3, 540: 466.2, 720: 547.5, 900: 596.6})
