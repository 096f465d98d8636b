"""An insulated wall through a summer's day.

A brick wall is lined with insulation on its left, towards a room that is kept at one temperature.
The outdoor air swings about its mean as a cosine, and has done so for many days, so each day
repeats the last. Find the surface temperatures and heat flows some hours after the day's high, and
the heat stored since then. The wall damps the swing, and delays it by hours.
"""

import numpy as np

from verify import Convection, Material, Model, Problem, case, exact, given, shapes

DAY = 86400


@case("daily-wall", tags=["transient", "wall", "composite", "periodic"])
def daily_wall(
    brick: float = given(0.2, "m", "its thickness"),
    insulation: float = given(0.06, "m", "its thickness"),
    k_brick: float = given(0.8, "W/(m K)"),
    k_insulation: float = given(0.04, "W/(m K)"),
    h_room: float = given(7.7, "W/(m² K)"),
    h_outdoors: float = given(25, "W/(m² K)"),
    T_room: float = given(22, "°C"),
    T_mean: float = given(26, "°C", "outdoors"),
    swing: float = given(9, "K", "of the high above the mean", difference=True),
    time: float = given(28800, "s", "since the high"),
) -> Model:
    def T_outdoors(t: np.ndarray) -> np.ndarray:
        return T_mean + swing * np.cos(2 * np.pi * t / DAY)

    problem = Problem(
        shapes.wall({"insulation": insulation, "brick": brick}),
        {
            "brick": Material(k_brick, density=1800, specific_heat=900),
            "insulation": Material(k_insulation, density=100, specific_heat=1030),
        },
        [Convection("left", h_room, T_room), Convection("right", h_outdoors, T_outdoors)],
        T_initial=T_room,  # the periodic state takes its place
        duration=time,
        scale="°C",
    )
    return Model.solved(exact.solve(problem, periodic=True))
