r"""An insulated pipe, and its critical radius.

Hot water flows through a thin pipe, whose insulation is cooled by still air. Find the heat loss.
Does more insulation always reduce it?

## Assumptions

Steady radial conduction with constant $k$ and $h$, and perfect contact.

## Derivation

The same heat $q'$ per length crosses every radius, so $T$ is logarithmic in each layer. With the
bore $r_1$, the pipe's outside $r_2$ and the insulation's $r_3$, four resistances add:

$$\frac{2\pi\,(T_\text{water} - T_\text{air})}{q'} = \frac{1}{h_i r_1} + \frac{\ln(r_2/r_1)}{k_p} +
\frac{\ln(r_3/r_2)}{k} + \frac{1}{h r_3}.$$

More insulation raises the third term, but enlarges the cooled surface and lowers the fourth. Their
sum is least, and the loss greatest, at the critical radius $r_3 = k/h$. On a pipe that is wider
than this, every layer helps.
"""

from verify import (
    Claim,
    Convection,
    Formula,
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


@case("insulated-pipe", tags=["cylinder", "composite"])
def insulated_pipe(
    inner_radius: float = given(0.004, "m", "r₁"),
    wall: float = given(0.001, "m", "thickness of the pipe"),
    insulation: float = given(0.015, "m", "thickness of the insulation"),
    k_pipe: float = given(15, "W/(m K)", "conductivity of the pipe"),
    k_insulation: float = given(0.06, "W/(m K)", "conductivity of the insulation"),
    h_water: float = given(1500, "W/(m² K)", "in the bore"),
    h_air: float = given(6, "W/(m² K)", "on the insulation"),
    T_water: float = given(90, "°C"),
    T_air: float = given(20, "°C"),
) -> Setup:
    bare, critical = inner_radius + wall, k_insulation / h_air

    def insulated_to(radius: float) -> Model:
        problem = Problem(
            shapes.cylinder({"pipe": wall, "insulation": radius - bare}, start=inner_radius),
            {"pipe": Material(k_pipe), "insulation": Material(k_insulation)},
            [Convection("inner", h_water, T_water), Convection("outer", h_air, T_air)],
            scale="°C",
        )
        quantities = [
            Quantity("heat_loss", "W/m", lambda s: s.heat_rate("outer"), integral=True),
            Quantity("T_pipe", "°C", lambda s: s.temperature(bare), "under the insulation"),
            Quantity("T_surface", "°C", lambda s: s.temperature(radius), "of the insulation"),
        ]
        return Model(problem, exact.layered(problem), quantities)

    def losses(*pipes: Solution) -> tuple[list[float], str]:
        found = [abs(s.heat_rate("outer")) for s in pipes]
        radii = [s.problem.geometry.span("insulation")[1] for s in pipes]
        listed = (f"{q:.6g} W/m at r₃ = {r:.4g} m" for q, r in zip(found, radii, strict=True))
        return found, f"The loss is {', '.join(listed)}."

    def peaks(thin: Solution, middle: Solution, thick: Solution) -> tuple[bool, str]:
        (first, second, third), evidence = losses(thin, middle, thick)
        return second > first and second > third, evidence

    def falls(thin: Solution, middle: Solution, thick: Solution) -> tuple[bool, str]:
        (first, second, third), evidence = losses(thin, middle, thick)
        return first > second > third, evidence

    if critical > 1.02 * bare:
        pipes = [insulated_to(factor * critical) for factor in (0.99, 1, 1.01)]
        claim = Claim("The loss is greatest at the critical radius k/h", peaks, pipes)
    else:
        pipes = [insulated_to(factor * bare) for factor in (1.02, 1.1, 2)]
        text = "Beyond the critical radius k/h, more insulation reduces the loss"
        claim = Claim(text, falls, pipes)
    return Setup(
        [insulated_to(bare + insulation)],
        formulas=[Formula("critical_radius", "m", critical, "k/h")],
        claims=[claim],
        circuit=True,
    )
