"""The problem that a name stands for, with its parameters and its statement."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from verify import shapes
from verify.arrays import Array
from verify.errors import InputError
from verify.plugin.model import Model
from verify.plugin.parameters import Parameter, assumed
from verify.plugin.quantity import Quantity
from verify.plugin.questions import temperature_at
from verify.problem.block import Block
from verify.problem.conditions import (
    Condition,
    Convection,
    Endless,
    FixedTemperature,
    HeatFlux,
    Insulated,
)
from verify.problem.data import Data
from verify.problem.material import Material
from verify.problem.problem import Problem

NONE, HELD, FLUX, COOLED = range(4)  # the kinds of boundary
ZERO, CONSTANT, LINEAR, POLYNOMIAL = range(4)  # the forms of data
HIGHEST_POWER = 4
SCALE = "°C"  # on which a dimensionless temperature may be negative

# An endless body is cut off so many √t beyond its probe; or, if it is steady, so many widths.
REACHES, WIDTHS = 12, 25

Values = Mapping[str, float]


@dataclass(frozen=True)
class Series:
    """Data in the form of one digit: a sum of powers of `variable`, with named coefficients."""

    name: str
    form: int
    variable: str

    @property
    def coefficients(self) -> list[str]:
        if self.form == ZERO:
            return []
        if self.form == CONSTANT:
            return [self.name]
        highest = 1 if self.form == LINEAR else HIGHEST_POWER
        return [f"{self.name}_{power}" for power in range(highest + 1)]

    def parameters(self) -> Iterator[tuple[str, Parameter]]:
        """By default, the lowest power that is of the form: 1, the variable, or its square."""
        for power, name in enumerate(self.coefficients):
            about = f"the coefficient of {self.variable}^{power}" if self.form > CONSTANT else ""
            yield name, assumed(1.0 if power == self.form - 1 else 0.0, "", about, sign="any")

    def data(self, values: Values) -> Data:
        factors = [values[name] for name in self.coefficients]
        if not any(factors[1:]):
            return sum(factors)

        def total(at: Array) -> Array:
            return sum((a * at**power for power, a in enumerate(factors) if a), 0 * at)

        by_variable: dict[str, Data] = {
            "t": lambda t: total(t),
            "x": lambda x: total(x),
            "r": lambda r: total(r),
        }
        return by_variable[self.variable]

    def __str__(self) -> str:
        powers = ["", *(f" {self.variable}{raised}" for raised in ("", "²", "³", "⁴"))]
        terms = zip(self.coefficients, powers, strict=False)
        return " + ".join(f"`{name}`{power}" for name, power in terms) or "0"


@dataclass(frozen=True)
class End:
    face: str
    kind: int
    form: int

    @property
    def series(self) -> Series:
        return Series(self.face, self.form, "t")

    @property
    def biot(self) -> str:
        return f"biot_{self.face}"

    def condition(self, values: Values) -> Condition:
        data = self.series.data(values)
        if self.kind == NONE:
            return Endless(self.face)
        if self.kind == HELD:
            return FixedTemperature(self.face, data)
        if self.kind == COOLED:
            return Convection(self.face, values[self.biot], data)
        return HeatFlux(self.face, data) if self.form else Insulated(self.face)

    def __str__(self) -> str:
        laws = {
            HELD: f"is held at {self.series}",
            FLUX: f"takes in the flux {self.series}" if self.form else "is insulated",
            COOLED: f"has the Biot number `{self.biot}`, and a fluid at {self.series}",
        }
        return f"The {self.face} face {laws[self.kind]}."


@dataclass(frozen=True)
class Axis:
    coordinate: str
    low: End
    high: End

    @property
    def is_solid(self) -> bool:
        return self.coordinate == "r" and self.low.kind == NONE

    @property
    def is_hollow(self) -> bool:
        return self.coordinate == "r" and self.low.kind != NONE

    @property
    def ends(self) -> list[End]:
        """A centre is no boundary."""
        return [self.high] if self.is_solid else [self.low, self.high]

    @property
    def is_endless(self) -> bool:
        return any(end.kind == NONE for end in self.ends)

    def parameters(self) -> Iterator[tuple[str, Parameter]]:
        """The first coordinate holds the unit of length, so it has no length to set."""
        if self.is_endless:
            yield "probe", assumed(0.5, "", "how far into an endless body T_probe is taken")
        elif self.coordinate in "yz":
            yield f"length_{self.coordinate}", assumed(1.0)
        elif self.is_hollow:
            yield "inner_radius", assumed(0.5, "", "as a share of the outer one")

    def span(self, values: Values, cut: float) -> tuple[float, float]:
        """Where the model starts and stops, if it follows an endless body for the length `cut`."""
        if self.is_endless:
            below = cut if self.low.kind == NONE and not self.is_solid else 0
            above = cut if self.high.kind == NONE else 0
            return self._origin - below, self._origin + above
        if self.is_hollow:
            if (inner := values["inner_radius"]) >= 1:
                raise InputError(f"inner_radius = {inner:g} must be less than the outer radius, 1")
            return inner, 1.0
        return 0.0, values.get(f"length_{self.coordinate}", 1.0)

    def middle(self, values: Values) -> float:
        if not self.is_endless:
            return sum(self.span(values, 0)) / 2
        return self._origin + values["probe"] * (1 if self.high.kind == NONE else -1)

    @property
    def _origin(self) -> float:
        """Of an endless axis. The radius of a hole is the unit of length."""
        return 1.0 if self.is_hollow else 0.0

    def __str__(self) -> str:
        x = self.coordinate
        if not self.is_endless:
            low = "`inner_radius`" if self.is_hollow else "0"
            high = f"`length_{x}`" if x in "yz" else "1"
            return f"{low} ≤ {x} ≤ {high}"
        if self.high.kind != NONE:
            return f"{x} ≤ 0"
        return f"{x} ≥ {self._origin:g}" if self.low.kind != NONE or x == "r" else f"any {x}"


@dataclass(frozen=True)
class Name:
    """What a name says. It is steady if it has no `start`."""

    text: str
    axes: tuple[Axis, ...]
    source: Series
    start: Series | None

    @property
    def boundaries(self) -> list[End]:
        return [end for axis in self.axes for end in axis.ends if end.kind != NONE]

    @property
    def is_endless(self) -> bool:
        return any(axis.is_endless for axis in self.axes)

    @property
    def is_spherical(self) -> bool:
        return self.text.startswith("RS")

    def parameters(self) -> Iterator[tuple[str, Parameter]]:
        if self.start:
            yield "time", assumed(0.1, "s", "which equals the Fourier number")
        for axis in self.axes:
            yield from axis.parameters()
        for end in self.boundaries:
            if end.kind == COOLED:
                yield end.biot, assumed(1.0, "", "on the unit of length")
            yield from end.series.parameters()
        yield from self.source.parameters()
        if self.start:
            yield from self.start.parameters()

    def statement(self) -> str:
        system = "cylindrical" if self.text.startswith("R") else "Cartesian"
        lines = [
            f"{self.text}: {'transient' if self.start else 'steady'} conduction in "
            f"{'spherical' if self.is_spherical else system} coordinates.",
            "",
            "It is dimensionless: k and ρc are 1, and each unit below stands for a pure number.",
            "",
            f"- The body fills {', '.join(map(str, self.axes))}.",
            *(f"- {end}" for end in self.boundaries),
        ]
        if self.source.form:
            lines.append(f"- The source is {self.source}.")
        if self.start:
            lines.append(f"- The temperature at t = 0 is {self.start}.")
        if self.is_endless:
            far = f"{REACHES} √`time`" if self.start else f"{WIDTHS} widths"
            lines.append(f"- Meshes and points reach {far} further than `probe`.")
        if "B" not in self.text and self.boundaries:
            lines.append("- The name has no B part, so the data of the faces is assumed.")
        return "\n".join(lines)

    def model(self, values: Values) -> Model:
        problem = Problem(
            self._body(values),
            Material(1, density=1, specific_heat=1, generation=self.source.data(values)),
            [end.condition(values) for axis in self.axes for end in axis.ends],
            T_initial=self.start.data(values) if self.start else None,
            duration=values.get("time"),
            scale=SCALE,
        )
        usual = Model.solved(problem)
        totals = [q for q in usual.quantities if not (q.is_temperature or self._is_cut_short(q))]
        return replace(usual, quantities=[*self._temperatures(values), *totals])

    def _is_cut_short(self, total: Quantity) -> bool:
        """Whether it is summed along an endless axis, and so would depend on the cut."""
        for axis in self.axes:
            across = [f"heat_{end.face}" for end in axis.ends]
            if axis.is_endless and total.name not in across:
                return True
        return False

    def _spans(self, values: Values) -> dict[str, tuple[float, float]]:
        if self.start:
            beyond = REACHES * values["time"] ** 0.5
        else:
            bounded = [axis.span(values, 0)[1] for axis in self.axes if not axis.is_endless]
            beyond = WIDTHS * max(bounded, default=1)
        cut = values.get("probe", 0) + beyond
        return {axis.coordinate: axis.span(values, cut) for axis in self.axes}

    def _body(self, values: Values) -> Block:
        spans = self._spans(values)
        if len(spans) > 1:
            return shapes.tiled(spans)
        ((coordinate, (low, high)),) = spans.items()
        if coordinate != "r":
            return shapes.wall(high - low, start=low)
        shape = shapes.sphere if self.is_spherical else shapes.cylinder
        return shape(high - low, start=low)

    def _temperatures(self, values: Values) -> list[Quantity]:
        """In the middle, and at both ends of each line through it."""
        middle = {axis.coordinate: axis.middle(values) for axis in self.axes}
        spans = self._spans(values)
        lows, highs = {}, {}
        for axis in self.axes:
            low, high = ({**middle, axis.coordinate: end} for end in spans[axis.coordinate])
            if axis.is_solid:
                lows["centre"] = low
            elif axis.low.kind != NONE:
                lows[axis.low.face] = low
            if axis.high.kind != NONE:
                highs[axis.high.face] = high
        points = lows | {"probe" if self.is_endless else "middle": middle} | highs
        return [_probe(name, point) for name, point in points.items()]


def _probe(name: str, point: Values) -> Quantity:
    where = ", ".join(f"{coordinate} = {x:g}" for coordinate, x in point.items())
    return Quantity(
        f"T_{name}", SCALE, partial(temperature_at, point=[*point.values()]), f"at {where}"
    )
