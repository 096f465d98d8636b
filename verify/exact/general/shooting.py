"""Steady layers with k(T) or nonlinear faces: one unknown, the heat that enters, fixes the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy

from verify.arrays import Array
from verify.exact.base import Exact
from verify.exact.general import method, reading
from verify.exact.general.kirchhoff import Conductivity
from verify.exact.general.layer import CONTENT, SLOPE, VALUE, Layer
from verify.exact.general.line import Settled, end_names
from verify.exact.general.reading import UNANCHORED, OutOfReach
from verify.exact.general.signal import Signal
from verify.exact.general.stack import Slot, Stack
from verify.exact.modes import POWERS
from verify.problem.conditions import (
    STEFAN_BOLTZMANN,
    BoundaryLaw,
    Endless,
    FixedTemperature,
    Insulated,
    Radiation,
)
from verify.problem.data import evaluate
from verify.problem.problem import Problem
from verify.problem.widen import line_of


class Surface:
    """An end of the body, with the flux that leaves it as a function of its temperature."""

    def __init__(self, problem: Problem, end: int) -> None:
        line, self.coldest = line_of(problem), problem.absolute_zero
        self.name = end_names(line).get(end, "")
        self.area = float(line.bounds[0, end] ** POWERS[line.system])
        self.condition = problem.condition(self.name) if self.name else Insulated("")
        if isinstance(self.condition, Endless):
            raise OutOfReach("an endless body has a steady state only if it is a linear fin")
        self.data = {
            name: reading.number(data, f"{name} on '{self.name}'")
            for name, data in self.condition.data.items()
            if name != "flux"
        }
        self._place = line.place(line.bounds[:, end], t=0.0, n=np.array([2.0 * end - 1]))

    @property
    def has_known_flux(self) -> bool:
        """Whatever its temperature."""
        if isinstance(self.condition, FixedTemperature | BoundaryLaw):
            return False
        return not self.data.get("h") and not self.data.get("emissivity")

    def leaving(self, T: float) -> float:
        data, ambient = self.data, self.data.get("T_ambient", T)
        flux = data.get("h", 0) * (T - ambient) - data.get("absorbed", 0) - data.get("inflow", 0)
        if isinstance(self.condition, Radiation):
            hot, cold = T - self.coldest, ambient - self.coldest
            black = STEFAN_BOLTZMANN * (T - ambient) * (hot + cold) * (hot**2 + cold**2)
            flux += data["emissivity"] * black
        if isinstance(self.condition, BoundaryLaw):
            with np.errstate(all="ignore"):
                flux += evaluate(self.condition.flux, {**self._place, "T": np.float64(T)})
        return float(flux * self.area)

    def temperature(self, leaving: float) -> float:
        if isinstance(self.condition, FixedTemperature):
            return self.data["T"]
        ambient = self.data["T_ambient"]

        def excess(T: float) -> float:
            lost = self.leaving(T) if self.coldest <= T else np.nan
            return np.copysign(np.inf, T - ambient) if np.isnan(lost) else lost - leaving

        return rising_root(excess, ambient, 1.0)

    def require_rising(self, low: float, high: float) -> None:
        """A law that falls with T, as a boiling curve does, can have several steady states."""
        if isinstance(self.condition, BoundaryLaw):
            T = np.linspace(low, high, 1001)
            lost = np.array([self.leaving(each) for each in T])
            if (falls := np.diff(lost) < -1e-12 * np.nanmax(np.abs(lost))).any():
                raise OutOfReach(
                    f"the flux from '{self.name}' falls as T rises past {T[falls.argmax()]:.4g}, "
                    "so there may be several steady states"
                )


@dataclass(frozen=True)
class Shell:
    """One layer. A flow is the flux along x at its start, times xᵖ."""

    layer: Layer
    k: Conductivity
    generated: Settled  # with no flow at the start, and U = 0 at the end
    heat: float

    def potential(self, flow: float, x: Array) -> Array:
        """Above that of the layer's end: its value and slope."""
        field, end, power = self.generated.field(0, x)[:CONTENT], self.layer.end, self.layer.power
        if flow:
            gap = end - x
            resistance = np.log1p(gap / x) if power == 1 else gap / (x * end if power else 1)
            field += flow * np.array([resistance, -1 / x**power])
        return field

    def drop(self, flow: float) -> float:
        return float(self.potential(flow, np.array([self.layer.start]))[VALUE, 0])


def _shell(problem: Problem, region: str) -> Shell:
    line, what = line_of(problem), f"generation in '{region}'"
    start, stop = line.span(region).tolist()
    layer = Layer(start, stop, POWERS[line.system], k=1.0, capacity=0.0)
    generation = problem.material(region).generation
    sources, sink = reading.polynomial(generation, what, line.coordinates[0], layer.origin)
    if sink:
        raise OutOfReach(f"{what} depends on T, beside k(T) or a nonlinear face")
    loads: dict[Slot, Signal] = {Slot("source", 0, n): source for n, source in sources.items()}
    generated = Settled(Stack([layer], [], [0.0, np.inf]), loads, 0.0)
    end = np.array([layer.end])
    heat = sum(s.before(0.0) * layer.monomial(n, end)[CONTENT, 0] for n, s in sources.items())
    return Shell(layer, Conductivity(problem, region), generated, float(heat))


class Shooting(Exact):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.line = line_of(problem)
        if self.line.section:
            raise OutOfReach("it is a fin with k(T) or a nonlinear condition")
        self.shells = [_shell(problem, region) for region in self.line.regions]
        self.surfaces = [Surface(problem, end) for end in (0, 1)]
        self.resistances, self.added = [], [0.0]  # the heat released before each layer's start
        for shell, regions in zip(self.shells, pairwise(self.line.regions), strict=False):
            resistance, heater = reading.between(problem, *regions)
            area = shell.layer.end**shell.layer.power
            self.resistances.append(resistance / area)
            self.added.append(self.added[-1] + shell.heat + area * float(heater.before(0.0)))
        self.released = self.added[-1] + self.shells[-1].heat
        self._require_one_state(problem.stated_temperatures)
        self.entering, self.T_ends = self._solved()
        if not np.isfinite(self.T_ends).all():
            raise OutOfReach(
                "no steady state carries its heat, with k > 0, T above absolute zero, and laws "
                "that rise with T"
            )
        self._require_one_state([*problem.stated_temperatures, *self.T_ends.ravel()])

    def _require_one_state(self, temperatures: list[float]) -> None:
        if temperatures:
            for surface in self.surfaces:
                surface.require_rising(min(temperatures), max(temperatures))

    def _solved(self) -> tuple[float, Array]:
        left, right = self.surfaces
        if left.has_known_flux and right.has_known_flux:
            raise OutOfReach(UNANCHORED)
        if left.has_known_flux:
            return -left.leaving(0), self._from_right(-left.leaving(0))
        if right.has_known_flux:
            entering = right.leaving(0) - self.released
            return entering, self._from_left(entering)

        def shortfall(entering: float) -> float:
            needed, given = self._from_right(entering)[0, 0], left.temperature(-entering)
            if np.isinf(needed) and needed == given:  # both are out of range on the same side
                raise OutOfReach("no steady state carries its heat above absolute zero")
            return float(needed - given)

        size = abs(self.released) or left.area
        entering = rising_root(shortfall, -self.released / 2, size)
        return entering, self._from_right(entering)

    def _from_right(self, entering: float) -> Array:
        """The temperatures at both faces of each layer."""
        T = self.surfaces[1].temperature(entering + self.released)
        ends = np.empty((len(self.shells), 2))
        for i, shell in reversed(list(enumerate(self.shells))):
            flow = entering + self.added[i]
            ends[i] = _beyond(shell.k, T, shell.drop(flow)), T
            if i:
                T = ends[i, 0] + self.resistances[i - 1] * flow
        return ends

    def _from_left(self, entering: float) -> Array:
        T, ends = self.surfaces[0].temperature(-entering), np.empty((len(self.shells), 2))
        for i, shell in enumerate(self.shells):
            flow = entering + self.added[i]
            if i:
                T -= self.resistances[i - 1] * flow
            ends[i] = T, _beyond(shell.k, T, -shell.drop(flow))
            T = ends[i, 1]
        return ends

    def _in_region(self, points: Array, region: str) -> tuple[Array, Array]:
        i = self.line.regions.index(region)
        shell, x = self.shells[i], np.clip(points[0], *self.line.span(region))
        U = shell.potential(self.entering + self.added[i], x)
        T = shell.k.finite_temperature(self.T_ends[i, 1], U[VALUE])
        slope = U[SLOPE] / shell.k(T)
        return T + slope * (points[0] - x), slope[None]

    def _heat_rate(self, boundary: str) -> float:
        is_left = boundary == self.surfaces[0].name
        leaving = -self.entering if is_left else self.entering + self.released
        return float(leaving * self.line.weight(np.ones(1)))

    def _method(self) -> str:
        weight = float(self.line.weight(np.ones(1)))
        flows = [weight * (self.entering + added) for added in self.added]
        return method.of_shooting(self.problem, flows, self.T_ends)


def _beyond(k: Conductivity, T: float, potential: float) -> float:
    return float(k.temperature(T, np.array([potential]))[0]) if np.isfinite(T) else T


def rising_root(f: Callable[[float], float], guess: float, step: float) -> float:
    """The root of a rising function, or ±∞ if it has none. `f` is infinite where it has no value."""
    near, f_near = guess, f(guess)
    direction = -np.sign(f_near)
    if not direction:
        return guess
    while (f_far := f(far := guess + direction * step)) * direction < 0:
        near, f_near, step = far, f_far, 8 * step
        if step > 1e30:
            return float(direction * np.inf)
    while np.isinf(f_near) or np.isinf(f_far):
        middle = (near + far) / 2
        if abs(far - near) <= 1e-9 * max(abs(near), abs(far), 1e-9 * step):
            return float(direction * np.inf)
        if (f_middle := f(middle)) * direction < 0:
            near, f_near = middle, f_middle
        else:
            far, f_far = middle, f_middle
    return float(scipy.optimize.brentq(f, near, far, xtol=1e-30 * step, maxiter=500))
