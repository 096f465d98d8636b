r"""The laser flash measurement of diffusivity.

A short pulse heats the front of a thin disc, and a detector watches the rear. Both faces lose a
little heat. Without that loss, the disc would end up warmer by $Q/(\rho c L)$. Find the rear's
temperature, and the time $t_{1/2}$ at which it has risen by half of that.

Parker's formula, $\alpha = 0.1388\,L^2/t_{1/2}$, takes the pulse for an instant and neglects the
loss. `diffusivity_read` is what it makes of this disc, to be compared with the true `diffusivity`.
"""

from verify import (
    Convection,
    Formula,
    InputError,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    Solution,
    Table,
    case,
    exact,
    given,
    shapes,
)


@case("laser-flash", tags=["transient", "wall"])
def laser_flash(
    thickness: float = given(0.002, "m", "L"),
    k: float = given(15, "W/(m K)", "of stainless steel"),
    density: float = given(7900, "kg/m³"),
    specific_heat: float = given(480, "J/(kg K)"),
    energy: float = given(2e4, "J/m²", "Q, absorbed from the pulse"),
    pulse: float = given(0.002, "s", "its length"),
    h: float = given(20, "W/(m² K)", "on both faces, with radiation"),
    T_furnace: float = given(100, "°C"),
    time: float = given(0.3, "s", "since the pulse began"),
) -> Setup:
    if time <= pulse:
        raise InputError(f"time = {time:g} s must be later than the end of the pulse, {pulse:g} s")
    flash = Table(t=[pulse, pulse], values=[energy / pulse, 0])
    problem = Problem(
        shapes.wall(thickness),
        Material(k, density, specific_heat),
        [Convection("left", h, T_furnace, absorbed=flash), Convection("right", h, T_furnace)],
        T_initial=T_furnace,
        duration=time,
        scale="°C",
    )
    full_rise = energy / (density * specific_heat * thickness)

    def half_time(solution: Solution) -> float:
        return solution.when(thickness, T=T_furnace + full_rise / 2).time

    quantities = [
        Quantity("T_rear", "°C", lambda s: s.temperature(thickness)),
        Quantity("half_time", "s", half_time),
        Quantity("diffusivity_read", "m²/s", lambda s: 0.1388 * thickness**2 / half_time(s)),
    ]
    return Setup(
        [Model(problem, exact.solve(problem), quantities)],
        formulas=[Formula("diffusivity", "m²/s", k / (density * specific_heat), "k/ρc")],
    )
