r"""A copper sphere in boiling nitrogen.

A warm copper sphere is dropped into liquid nitrogen, which boils on it with
$h = G\,(T_s - T_\infty)^2$. Find its temperature as a function of time.

## Assumptions

Constant properties. The exam asks in symbols, so all the data is assumed.

## Derivation

If the sphere is lumped, $\rho c V \dot\theta = -GA\,\theta^3$ with $\theta = T - T_\infty$, so

$$\theta = \left(\theta_i^{-2} + \frac{2GA\,t}{\rho c V}\right)^{-1/2}.$$

At a finite $k$ there is no closed form. The finite-element model carries the nonlinear condition,
and is verified in three ways. Its values are extrapolated from its meshes. It meets the lumped law
at first order as $\text{Bi} \to 0$. And its orders in space and time are taken from a manufactured
solution with the same boundary law, whose source and absorbed flux make it exact:

$$\theta = \theta_i\, e^{-\alpha t/R^2} \cos\frac{r}{R}.$$
"""

from dataclasses import replace

import numpy as np

from verify import (
    BoundaryLaw,
    Claim,
    Formula,
    InputError,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    Shortcut,
    assumed,
    case,
    exact,
    shapes,
    solve,
)


@case(
    "boiling-sphere", tags=["exam", "transient", "sphere", "nonlinear", "smoke"], source="Exam B 2"
)
def boiling_sphere(
    diameter: float = assumed(0.01, "m", "of the sphere"),
    k: float = assumed(400, "W/(m K)", "conductivity"),
    density: float = assumed(8933, "kg/m³"),
    specific_heat: float = assumed(385, "J/(kg K)"),
    boiling_coefficient: float = assumed(0.002, "W/(m² K³)", "G"),
    T_initial: float = assumed(300, "K", "throughout the sphere"),
    T_ambient: float = assumed(77, "K", "of the nitrogen"),
    time: float = assumed(120, "s", "in the nitrogen"),
) -> Setup:
    radius, excess = diameter / 2, T_initial - T_ambient
    if excess == 0:
        raise InputError("T_initial equals T_ambient, so nothing happens")
    sphere, copper = shapes.sphere(radius), Material(k, density, specific_heat)
    boiling = [
        BoundaryLaw("outer", lambda T: boiling_coefficient * (T - T_ambient) ** 3, T_ambient)
    ]
    problem = Problem(sphere, copper, boiling, T_initial=T_initial, duration=time)

    rate = 6 * boiling_coefficient * excess**2 / (density * specific_heat * radius)
    if rate * time > 200:
        raise InputError(
            f"time = {time:g} s is over 200 times the {1 / rate:.2g} s of the first, violent "
            "boiling from T_initial, which equal steps cannot then resolve"
        )
    lumped = exact.formula(problem, lambda t: T_ambient + excess / np.sqrt(1 + rate * t))
    biot = boiling_coefficient * excess**2 * radius / (3 * k)
    quantities = [
        Quantity("T_centre", "K", lambda s: s.temperature(0), "at the end"),
        Quantity("T_surface", "K", lambda s: s.temperature(radius), "at the end"),
        Quantity("energy_lost", "J", lambda s: -s.energy_gained(), "by the end", integral=True),
    ]
    shortcut = Shortcut("lumped", lumped, "Bi = hR/3k < 0.1, at the start", biot, biot < 0.1)
    real = Model(problem, None, quantities, shortcuts=[shortcut], refine_time=False)

    diffusion_time = density * specific_heat * radius**2 / k
    made = exact.manufactured(
        lambda r, t: T_ambient + excess * np.exp(-t / diffusion_time) * np.cos(r / radius),
        sphere,
        copper,
        boiling,
        duration=diffusion_time,
    )
    surface = Quantity("T_surface_manufactured", "K", lambda s: s.temperature(radius), "at the end")
    manufactured = Model(made.problem, made, [surface], label="manufactured")

    def meets_the_lumped_law() -> tuple[bool, str]:
        biots = min(biot, 1e-3) / np.array([1, 2, 4, 8])
        moment = min(time, 4 / rate)
        centres = []
        for smaller_biot in biots:
            metal = replace(copper, k=k * biot / smaller_biot)
            nearly_lumped = replace(problem, materials=metal, duration=moment)
            centres.append(solve(nearly_lumped, cells=4, steps=32).temperature(0))
        gaps = np.abs(np.array(centres) - lumped.at(moment).temperature(0))
        orders = np.log2(gaps[:-1] / gaps[1:])
        evidence = (
            f"As Bi halves from {biots[0]:.2g}, the centre is {', '.join(f'{g:.3g}' for g in gaps)} K "
            f"off the lumped law: orders {', '.join(f'{order:.3f}' for order in orders)}."
        )
        return bool(np.abs(orders - 1).max() < 0.1), evidence

    return Setup(
        [real, manufactured, real.in_2d()],
        formulas=[
            Formula("T_lumped", "K", lumped.temperature(0), "by the lumped law"),
            Formula("biot_lumped", "", biot, "hR/3k, at the start"),
        ],
        claims=[
            Claim("The model meets the lumped law at first order as Bi → 0", meets_the_lumped_law)
        ],
        key_notes=["The key drops A in one line and flips a sign in another. Its result is right."],
    )
