"""A ball that cools until its surface reaches a target, which two cases share."""

from verify import InputError, Key, Material, Model, Quantity, Solution, exact, transient_shortcuts

from ._sphere import quenched

COPPER = Material(400, density=9000, specific_heat=385)
BISMUTH = Material(8, density=9800, specific_heat=122)


def cooled_ball(
    diameter: float,
    metal: Material,
    h: float,
    T_initial: float,
    T_ambient: float,
    T_target: float,
    key_time: Key | None = None,
    key_centre: Key | None = None,
) -> Model:
    if not min(T_initial, T_ambient) < T_target < max(T_initial, T_ambient):
        raise InputError(
            f"T_target = {T_target:g} K is never reached: the surface goes from "
            f"T_initial = {T_initial:g} K towards T_ambient = {T_ambient:g} K"
        )

    def at_target(s: Solution) -> Solution:
        return s.when(diameter / 2, T=T_target)

    # The fields are compared at the exact time. Each numerical solution still finds its own.
    rough_time = metal.heat_capacity * diameter / h
    trial = exact.quench(quenched(diameter, metal, h, T_initial, T_ambient, rough_time))
    problem = quenched(diameter, metal, h, T_initial, T_ambient, at_target(trial).time)
    quantities = [
        Quantity(
            "time_to_target", "s", lambda s: at_target(s).time, "for the surface", key=key_time
        ),
        Quantity("T_centre", "K", lambda s: at_target(s).temperature(0), "by then", key=key_centre),
        Quantity("energy_lost", "J", lambda s: -at_target(s).energy_gained(), "by then"),
    ]
    series = exact.quench(problem)
    return Model(problem, series, quantities, shortcuts=transient_shortcuts(series))
