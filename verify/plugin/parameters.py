"""A case's parameters: their units, their physical limits, and values typed for them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from verify.checking import checked
from verify.errors import InputError, unknown
from verify.units import ABSOLUTE_ZERO, to_declared, usual_spelling

Sign = Literal["positive", "non-negative", "any"]
Value = float | str


@dataclass(frozen=True)
class Parameter:
    default: Value
    unit: str = ""
    about: str = ""
    origin: Literal["given", "assumed"] = "given"
    sign: Sign = "positive"
    difference: bool = False
    choices: tuple[str, ...] = ()

    def read(self, name: str, value: Value) -> Value:
        """A number, or text with a unit, as a checked value in the declared unit."""
        if isinstance(self.default, str):
            if self.choices and value not in self.choices:
                raise unknown(f"value for {name}", str(value), self.choices)
            return str(value)
        if isinstance(value, str):
            value = to_declared(value, self.unit, name=name, difference=self.difference)
        if fault := self._fault(value):
            raise InputError(f"{name} = {f'{value:g} {self.unit}'.strip()} is unphysical: {fault}")
        return value

    def _fault(self, value: float) -> str:
        if not math.isfinite(value):
            return "it must be finite"
        if value and not 1e-30 < abs(value) < 1e30:
            return "its size must lie between 1e-30 and 1e30"
        if self.unit in ABSOLUTE_ZERO and not self.difference:
            return "it is below absolute zero" if value < ABSOLUTE_ZERO[self.unit] else ""
        if self.sign == "positive" and value <= 0:
            return f"it must be positive, like the default {self.default:g}"
        if self.sign == "non-negative" and value < 0:
            return f"it must be zero or more, like the default {self.default:g}"
        return ""


def temperature_scales(parameters: Mapping[str, Parameter]) -> set[str]:
    """Those on which the temperatures among the parameters are declared."""
    return {p.unit for p in parameters.values() if p.unit in ABSOLUTE_ZERO and not p.difference}


@checked
def given(
    value: Value,
    unit: str = "",
    about: str = "",
    *,
    sign: Sign = "positive",
    difference: bool = False,
    choices: tuple[str, ...] = (),
) -> Any:
    """The default for an argument of a case, as the problem states it.

    A value in "K" or "°C" is a temperature, unless it is marked as a `difference`.
    """
    return Parameter(value, usual_spelling(unit), about, "given", sign, difference, choices)


@checked
def assumed(
    value: Value,
    unit: str = "",
    about: str = "",
    *,
    sign: Sign = "positive",
    difference: bool = False,
    choices: tuple[str, ...] = (),
) -> Any:
    """Like `given`, for data that stands in for what the source leaves open."""
    return Parameter(value, usual_spelling(unit), about, "assumed", sign, difference, choices)
