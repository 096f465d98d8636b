"""A complete conduction problem."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Protocol, runtime_checkable

from verify.checking import checked
from verify.errors import InputError, unknown
from verify.problem.conditions import (
    Condition,
    Contact,
    FixedTemperature,
    Heater,
    Insulated,
    Interface,
)
from verify.problem.data import Data, Datum, arguments, require_number, require_positive
from verify.problem.geometry import Geometry
from verify.problem.material import Material
from verify.problem.vetting import vet
from verify.units import ABSOLUTE_ZERO, usual_spelling

UNITS = {"h": "W/(m² K)", "emissivity": "", "inflow": "W/m²", "flux": "W/m²", "absorbed": "W/m²"}


@runtime_checkable
class Solved(Protocol):
    """A solution, which may be the initial state of another problem."""

    def _as_initial(self, problem: "Problem", region: str) -> Data: ...


@checked
@dataclass(frozen=True, eq=False)
class Problem:
    """ρc ∂T/∂t = ∇·(k ∇T) + generation. It is steady unless it has a `duration`, in seconds.

    `materials` and `T_initial` are one for the whole body, or one for each named region.
    `scale` is the unit of every temperature: "K" or "°C".
    """

    geometry: Geometry
    materials: Material | Mapping[str, Material]
    conditions: Sequence[Condition] = ()
    _: KW_ONLY
    interfaces: Sequence[Interface] = ()
    T_initial: Data | Solved | Mapping[str, Data | Solved] | None = None
    duration: float | None = None
    scale: str = "K"

    def __post_init__(self) -> None:
        object.__setattr__(self, "scale", usual_spelling(self.scale))
        if not isinstance(self.conditions, Sequence):
            raise InputError("a problem's conditions are a list, even if there is only one")
        if self.scale not in ABSOLUTE_ZERO:
            raise unknown("temperature scale", self.scale, ABSOLUTE_ZERO)
        self._check_materials()
        self._check_conditions()
        self._check_interfaces()
        self._check_time()
        for datum in self._all_data():
            vet(datum, self.geometry, self.scale, self.stated_temperatures, self.duration)
        for T in self.stated_temperatures:
            require_number(T, f"a temperature in {self.scale}", least=self.absolute_zero)

    @checked
    def material(self, region: str | None = None) -> Material:
        """A region's material; the first region's by default."""
        if isinstance(self.materials, Material):
            return self.materials
        if region and region not in self.materials:
            raise unknown("region", region, self.materials)
        return self.materials[region or self.geometry.regions[0]]

    @checked
    def initial(self, region: str | None = None) -> Data:
        start: Any = self.T_initial
        if start is None:
            raise InputError("a steady problem has no initial temperature")
        return start[region or self.geometry.regions[0]] if isinstance(start, Mapping) else start

    @checked
    def condition(self, boundary: str) -> Condition:
        self.geometry.require_boundary(boundary)
        return next((c for c in self.conditions if c.boundary == boundary), Insulated(boundary))

    @checked
    def interface(self, first: str, second: str) -> Interface:
        stated = (i for i in self.interfaces if {i.first, i.second} == {first, second})
        return next(stated, Interface(first, second))

    @property
    def contacts(self) -> list[Contact]:
        """The interfaces across which the temperature jumps."""
        return [i for i in self.interfaces if isinstance(i, Contact) and i.resistance > 0]

    @property
    def heaters(self) -> list[Heater]:
        return [i for i in self.interfaces if isinstance(i, Heater)]

    @property
    def held(self) -> list[FixedTemperature]:
        return [c for c in self.conditions if isinstance(c, FixedTemperature)]

    @property
    def absolute_zero(self) -> float:
        return ABSOLUTE_ZERO[self.scale]

    @property
    def is_transient(self) -> bool:
        return self.duration is not None

    @property
    def is_linear(self) -> bool:
        return all(c.is_linear for c in self.conditions) and not self.depends_on("T")

    def depends_on(self, name: str) -> bool:
        """Whether any data is a function of `name`, such as "t" or "T"."""
        return any(name in arguments(datum.data) for datum in self._all_data())

    @property
    def stated_temperatures(self) -> list[float]:
        """Every temperature that is given as a plain number."""
        stated = [c.data.get(name) for c in self.conditions for name in ("T", "T_ambient")]
        if self.is_transient:
            stated += [self.initial(region) for region in self.geometry.regions]
        return [float(T) for T in stated if T is not None and not callable(T)]

    def _all_data(self) -> Iterator[Datum]:
        body = self.geometry
        for region in body.regions:
            material, here = self.material(region), (region,)
            for k in (k for row in material.k_rows for k in row):
                yield Datum("k", k, "W/(m K)", ("T",), here)
            yield Datum("generation", material.generation, "W/m³", ("t", "T"), here)
            if self.is_transient:
                yield Datum("T_initial", self.initial(region), self.scale, (), here)
            if body.section:
                yield Datum("area", body.section.area, "m²", (), here)
                yield Datum("perimeter", body.section.perimeter, "m", (), here)
        for condition in self.conditions:
            boundary = condition.boundary
            wrapped = (body.sides[boundary],) if boundary in body.sides else ()
            for name, data in condition.data.items():
                allowed = {"T": ("t",), "flux": ("t", "n", "T")}.get(name, ("t", "n"))
                yield Datum(name, data, UNITS.get(name, self.scale), allowed, wrapped, boundary)
        for heater in self.heaters:
            yield Datum("flux", heater.flux, "W/m²", ("t",), (heater.first, heater.second))

    def _start_from_solutions(self) -> None:
        starts: dict[str, Any] = {region: self.initial(region) for region in self.geometry.regions}
        if solved := {r: start for r, start in starts.items() if isinstance(start, Solved)}:
            starts |= {region: start._as_initial(self, region) for region, start in solved.items()}
            object.__setattr__(self, "T_initial", starts)

    def _require_each_region(self, given: object, what: str) -> None:
        if isinstance(given, Mapping):
            for region in given:
                self.geometry.require_region(region)
            for region in self.geometry.regions:
                if region not in given:
                    raise InputError(f"region '{region}' has no {what}")

    def _check_materials(self) -> None:
        self._require_each_region(self.materials, "material")
        for region in self.geometry.regions:
            material, size = self.material(region), self.geometry.dimension
            if not material.is_isotropic and len(material.k_rows) != size:
                raise InputError(f"the conductivity tensor in '{region}' must be {size} × {size}")

    def _check_conditions(self) -> None:
        for condition in self.conditions:
            self.geometry.require_boundary(condition.boundary)
            kinds = [type(c).__name__ for c in self.conditions if c.boundary == condition.boundary]
            if len(kinds) > 1:
                raise InputError(
                    f"boundary '{condition.boundary}' has two conditions, {kinds[0]} "
                    f"and {kinds[1]}: a boundary takes only one"
                )
        for held in self.held:
            if held.boundary in self.geometry.sides:
                raise InputError(
                    f"a fin's side ('{held.boundary}') cannot be held at a temperature"
                )

    def _check_interfaces(self) -> None:
        seen = set()
        for interface in self.interfaces:
            self.geometry.require_region(interface.first)
            self.geometry.require_region(interface.second)
            pair = frozenset((interface.first, interface.second))
            if len(pair) == 1:
                raise InputError(f"the interface {interface.name} needs two different regions")
            if pair in seen:
                raise InputError(f"the interface {interface.name} has two conditions")
            seen.add(pair)

    def _check_time(self) -> None:
        if (self.duration is None) != (self.T_initial is None):
            raise InputError("a transient needs both T_initial and a duration")
        if self.is_transient:
            require_positive(self.duration, "the duration")
            self._require_each_region(self.T_initial, "initial temperature")
            self._start_from_solutions()
            for region in self.geometry.regions:
                require_number(self.initial(region), "T_initial")
                require_positive(self.material(region).heat_capacity, "ρc")
