"""A problem as plain data, in which every default is the simplest choice.

A field that is not at its default is a feature, and names itself.
"""

# ruff: noqa: RUF009  (`optional` makes a field, and not a shared default)
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any

from verify.diagnosis.terms import listed

SIDELESS = ("wall", "cylinder", "sphere")
LINES = (*SIDELESS, "fin")  # the shapes of one dimension
PLACES = {
    "wall": "a wall",
    "cylinder": "a cylinder",
    "sphere": "a sphere",
    "fin": "a fin",
    "rectangle": "a rectangle",
    "rod": "an axisymmetric body",
    "box": "a box",
}
CONDITIONS = {
    "flux": "a heat flux",
    "convection": "convection",
    "radiation": "radiation",
    "law": "a nonlinear boundary law",
    "endless": "an endless body",
}


def optional(default: Any, feature: str) -> Any:
    return field(default=default, metadata={"feature": feature})


@dataclass(frozen=True)
class Load:
    """A value, which may ramp up, switch off or swing during a transient."""

    value: float
    course: str = optional("", "data that changes in time")


@dataclass(frozen=True)
class Face:
    """`kind` is "held", "insulated" or one of CONDITIONS. It takes the data that it needs."""

    name: str
    kind: str
    T: Load = Load(0.0)
    inflow: Load = Load(0.0)
    h: float = 0.0
    emissivity: float = 0.0
    absorbed: float = optional(0.0, "an absorbed flux")


@dataclass(frozen=True)
class Layer:
    """A contact or a heater lies between this layer and the one before."""

    thickness: float
    k: float
    density: float
    generation: Load | None = optional(None, "generation")
    perfusion: float = optional(0.0, "a source that depends on T")
    k_slope: float = optional(0.0, "k(T)")
    warmer: float = optional(0.0, "a start of its own for a layer")
    contact: float = optional(0.0, "a contact")
    heater: Load | None = optional(None, "a heater")


@dataclass(frozen=True)
class Draft:
    """Layers run along the last coordinate, and `widths` are the extents along the others."""

    shape: str
    layers: tuple[Layer, ...]
    faces: tuple[Face, ...]
    T_start: float
    widths: tuple[float, ...] = ()
    diameter: float = 0.0  # of a fin
    bore: float = optional(0.0, "a bore")
    duration: float = optional(0.0, "a transient")
    orthotropy: float = optional(0.0, "an orthotropic k")  # k along the first axis, over the rest
    cross: float = optional(0.0, "cross terms in k")
    skew: float = optional(0.0, "a k that is not symmetric")
    patch: float = optional(0.0, "a heated patch")  # its flux
    manufactured: float = optional(0.0, "")  # the amplitude of the field
    in_2d: bool = optional(False, "two dimensions")
    is_celsius: bool = optional(False, "temperatures in °C")
    element: str = ""  # of the built-in solver, where all of them would be slow

    @property
    def drawn_to(self) -> set[float]:
        """The temperatures that faces are held at, or exchange heat with."""
        return {f.T.value for f in self.faces if f.kind not in ("flux", "insulated", "endless")}

    @property
    def is_singular(self) -> bool:
        return not (self.duration or self.drawn_to or any(la.perfusion for la in self.layers))

    @property
    def needs(self) -> str:
        """Such as 'a contact, in a cylinder'."""
        found = [CONDITIONS.get(face.kind, "") for face in self.faces] + list(_features(self))
        if len(self.layers) > 1 and not any(la.contact or la.heater for la in self.layers):
            found.append("layers")
        names = [name for name in dict.fromkeys(found) if name]
        features = listed(names) if names else ""
        if self.shape == "wall":
            return features or "nothing more than a plain wall"
        return f"{features}, in {PLACES[self.shape]}" if features else PLACES[self.shape]


def _features(part: Any) -> Iterator[str]:
    if isinstance(part, tuple):
        for item in part:
            yield from _features(item)
    elif is_dataclass(part):
        for each in fields(part):
            value = getattr(part, each.name)
            if "feature" in each.metadata and value != each.default:
                yield each.metadata["feature"]
            yield from _features(value)
