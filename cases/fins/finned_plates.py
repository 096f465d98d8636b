r"""Fins between two plates.

Straight fins join a hot top plate, at $x = 0$, to a cooler bottom plate, and air flows between
them. Find the power that each plate may dissipate, and the air flow that carries it away.

## Assumptions

Steady conduction with constant $k$ and $h$, and air at one temperature. A fin's perimeter is
$2(\text{depth} + \text{thickness})$.

## Derivation

With $\theta = T - T_\infty$, $m^2 = hP/kA$ and both ends held, the heat along a fin at its ends is

$$q_\text{top} = kAm\,\frac{\theta_t \cosh mL - \theta_b}{\sinh mL}, \qquad
q_\text{bottom} = kAm\,\frac{\theta_t - \theta_b \cosh mL}{\sinh mL}.$$

Each plate also loses $h A_\text{bare}\,\theta$ directly. The air takes the sum of both plates'
powers, $\dot m c_p \Delta T$, through the open area between the fins.

The resolved model is a fin's section in two dimensions, with a cosine series for its exact
solution. It has no edges, so its faces take over their share of the perimeter.
"""

from verify import (
    Claim,
    Convection,
    FixedTemperature,
    InputError,
    Key,
    Material,
    Model,
    Problem,
    Quantity,
    Setup,
    Solution,
    case,
    exact,
    given,
    shapes,
)


@case("finned-plates", tags=["exam", "fin", "smoke"], source="Exam E 1")
def finned_plates(
    fin_thickness: float = given(0.001, "m", "of each fin"),
    gap: float = given(0.012, "m", "between the plates"),
    depth: float = given(0.1, "m", "along the air flow"),
    width: float = given(0.2, "m", "across the air flow"),
    fins: float = given(50, "", "how many"),
    k: float = given(240, "W/(m K)", "conductivity of the fins"),
    h: float = given(150, "W/(m² K)", "on fins and plates"),
    T_top: float = given(400, "K", "of the top plate"),
    T_bottom: float = given(350, "K", "of the bottom plate"),
    T_ambient: float = given(300, "K", "of the air"),
    air_rise: float = given(5, "K", "allowed in the air's temperature", difference=True),
    air_density: float = given(1.16, "kg/m³", "of the air"),
    air_specific_heat: float = given(1007, "J/(kg K)", "of the air"),
) -> Setup:
    open_width = width - fins * fin_thickness
    if fins != round(fins) or open_width <= 0:
        raise InputError(
            f"fins = {fins:g} must be a whole number whose fin_thickness fits into the width"
        )
    area, perimeter = depth * fin_thickness, 2 * (depth + fin_thickness)
    problem = Problem(
        shapes.fin(gap, area=area, perimeter=perimeter),
        Material(k),
        [
            FixedTemperature("left", T_top),
            FixedTemperature("right", T_bottom),
            Convection("side", h, T_ambient),
        ],
    )
    theta_top, theta_bottom = T_top - T_ambient, T_bottom - T_ambient

    def answers(q_top: float, q_bottom: float) -> dict[str, float]:
        power_top = fins * q_top + h * open_width * depth * theta_top
        power_bottom = -fins * q_bottom + h * open_width * depth * theta_bottom
        air_flow = (power_top + power_bottom) / (air_specific_heat * air_rise)
        return {
            "fin_rate_top": q_top,
            "fin_rate_bottom": q_bottom,
            "power_top": power_top,
            "power_bottom": power_bottom,
            "power_to_air": power_top + power_bottom,
            "air_flow": air_flow,
            "air_speed": air_flow / (air_density * open_width * gap),
        }

    def solved(s: Solution) -> dict[str, float]:
        return answers(-s.heat_rate("left"), s.heat_rate("right"))

    # The key's working: its rounded m, sinh mL and tanh mL, then its rounded fin rates.
    conductance, sinh, tanh = k * area * 35.5, 0.439, 0.401
    by_key = answers(115.4, 87.8) | {
        "fin_rate_top": conductance * (theta_top / tanh - theta_bottom / sinh),
        "fin_rate_bottom": conductance * (theta_top / sinh - theta_bottom / tanh),
        "air_speed": 0.34 / (air_density * open_width * gap),
    }

    def asked(name: str, unit: str, about: str, printed: str) -> Quantity:
        key = Key(printed, by_key[name])
        return Quantity(name, unit, lambda s: solved(s)[name], about, integral=True, key=key)

    quantities = [
        asked("fin_rate_top", "W", "into one fin, out of the top plate", "115.4"),
        asked("fin_rate_bottom", "W", "out of one fin, into the bottom plate", "87.8"),
        asked("power_top", "W", "fins and bare plate", "5995"),
        asked("power_bottom", "W", "fins and bare plate", "-4278"),
        asked("power_to_air", "W", "from both plates", "1717"),
        asked("air_flow", "kg/s", "for the allowed rise", "0.34"),
        asked("air_speed", "m/s", "between the fins", "163"),
    ]
    fin = Model(problem, exact.layered(problem), quantities)
    return Setup(
        [fin, fin.resolved(thickness=fin_thickness)],
        claims=[
            Claim("The bottom plate needs a heat sink", lambda s: solved(s)["power_bottom"] < 0)
        ],
        key_notes=[
            "The key works with m = 35.5, sinh mL = 0.439 and tanh mL = 0.401; the last is truly 0.4023."
        ],
    )
