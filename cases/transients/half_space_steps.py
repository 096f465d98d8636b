r"""A half-space whose surface condition changes suddenly.

## Assumptions

The solid fills $x > 0$, has constant properties and starts at $T_i$. The model is cut off
$12\sqrt{\alpha t}$ beyond the probe, where the change is below round-off.

## Derivation

In Laplace's transform, $T - T_i$ is a multiple of $e^{-x\sqrt{p/\alpha}}$, which the surface
condition fixes. The inverse depends on depth through $\eta = x/2\sqrt{\alpha t}$ alone.
"""

import numpy as np
import scipy

from verify import (
    Convection,
    Endless,
    FixedTemperature,
    HeatFlux,
    Material,
    Model,
    Problem,
    Quantity,
    case,
    exact,
    given,
    shapes,
)

from ._half_space import Profile, far_enough, held_surface, ierfc, in_x_and_t, probe_and_flux

TAGS = ["transient", "half-space"]
T_INITIAL = given(20, "°C", "throughout the solid")


@case("half-space-temperature", tags=TAGS)
def half_space_temperature(
    k: float = given(1.4, "W/(m K)", "conductivity"),
    density: float = given(2300, "kg/m³"),
    specific_heat: float = given(880, "J/(kg K)"),
    T_initial: float = T_INITIAL,
    T_surface: float = given(100, "°C", "from t = 0 on"),
    time: float = given(3600, "s", "since the step"),
    depth: float = given(0.05, "m", "of the probe"),
) -> Model:
    r"""A half-space under a step in temperature.

    The face of a thick concrete wall is suddenly held at $T_s$. Then

    $$\frac{T - T_i}{T_s - T_i} = \operatorname{erfc}\eta, \qquad
    q''_s = \frac{k\,(T_s - T_i)}{\sqrt{\pi\alpha t}}.$$
    """
    profile = held_surface(T_surface - T_initial)
    solid, surface = Material(k, density, specific_heat), FixedTemperature("left", T_surface)
    return half_space(solid, k, surface, profile, T_initial, time, depth)


@case("half-space-flux", tags=TAGS)
def half_space_flux(
    k: float = given(45, "W/(m K)", "conductivity"),
    density: float = given(7800, "kg/m³"),
    specific_heat: float = given(460, "J/(kg K)"),
    T_initial: float = T_INITIAL,
    flux: float = given(3e5, "W/m²", "into the surface, from t = 0 on"),
    time: float = given(30, "s", "since the step"),
    depth: float = given(0.02, "m", "of the probe"),
) -> Model:
    r"""A half-space under a step in heat flux.

    A steel block suddenly absorbs $q''$, and its surface warms as $\sqrt{t}$:

    $$T - T_i = \frac{2q''\sqrt{\alpha t}}{k}
    \left(\frac{e^{-\eta^2}}{\sqrt\pi} - \eta\operatorname{erfc}\eta\right).$$
    """

    def profile(eta: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray]:
        size = 2 * flux * reach / k
        return size * ierfc(1, eta), -size * ierfc(0, eta)

    solid, surface = Material(k, density, specific_heat), HeatFlux("left", flux)
    return half_space(solid, k, surface, profile, T_initial, time, depth)


@case("half-space-convection", tags=TAGS)
def half_space_convection(
    k: float = given(0.7, "W/(m K)", "conductivity"),
    density: float = given(1900, "kg/m³"),
    specific_heat: float = given(840, "J/(kg K)"),
    h: float = given(40, "W/(m² K)", "on the surface"),
    T_initial: float = T_INITIAL,
    T_ambient: float = given(400, "°C", "of the gas"),
    time: float = given(1800, "s", "since the step"),
    depth: float = given(0.03, "m", "of the probe"),
) -> Model:
    r"""A half-space under a step in convection.

    Hot gas suddenly flows over a thick brick wall. With $\beta = h\sqrt{\alpha t}/k$,

    $$\frac{T - T_i}{T_\infty - T_i} = \operatorname{erfc}\eta
    - e^{2\beta\eta + \beta^2}\operatorname{erfc}(\eta + \beta).$$
    """
    step = T_ambient - T_initial

    def profile(eta: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray]:
        beta = h * reach / k
        lag = np.exp(-(eta**2)) * scipy.special.erfcx(eta + beta)  # since exp β² would overflow
        return step * (ierfc(0, eta) - lag), -2 * step * beta * lag

    solid, surface = Material(k, density, specific_heat), Convection("left", h, T_ambient)
    return half_space(solid, k, surface, profile, T_initial, time, depth)


def half_space(
    solid: Material,
    k: float,
    surface: FixedTemperature | HeatFlux | Convection,
    profile: Profile,
    T_initial: float,
    time: float,
    depth: float,
) -> Model:
    diffusivity = k / solid.heat_capacity
    problem = Problem(
        shapes.wall(depth + far_enough(diffusivity, time)),
        solid,
        [surface, Endless("right")],
        T_initial=T_initial,
        duration=time,
        scale="°C",
    )
    temperature, gradient = in_x_and_t(profile, T_initial, diffusivity)
    quantities = [
        Quantity("T_surface", "°C", lambda s: s.temperature(0), "at x = 0"),
        *probe_and_flux(depth),
        Quantity("energy_gained", "J/m²", lambda s: s.energy_gained(), integral=True),
    ]
    return Model(problem, exact.formula(problem, temperature, gradient=gradient), quantities)
