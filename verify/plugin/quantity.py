"""The numbers that a case asks for, and the printed answers to them."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal, InvalidOperation
from typing import Any, Literal

from verify.checking import checked, require_takes
from verify.errors import InputError
from verify.solution import Solution
from verify.units import ABSOLUTE_ZERO, usual_spelling


@checked
@dataclass(frozen=True)
class Key:
    """An answer as the key prints it. `replayed` is what the key's own working gives."""

    printed: Any  # text, as is checked below
    replayed: float | None = None
    note: str = ""

    def __post_init__(self) -> None:
        try:
            is_number = isinstance(self.printed, str) and Decimal(self.printed).is_finite()
        except InvalidOperation:
            is_number = False
        if not is_number:
            raise InputError(f'a key is a number in quotes, such as "4.00e6", not {self.printed!r}')

    def status(self, exact: float) -> Literal["agrees", "approximate", "differs"]:
        if self._digits_off(exact) <= 1:
            return "agrees"
        # A whole unit off is more than rounding or cutting off the replayed value could explain.
        if self.replayed is not None and self._digits_off(self.replayed) < 1:
            return "approximate"
        return "differs"

    def _digits_off(self, value: float) -> float:
        """In units of the last printed digit."""
        last_digit = 10.0 ** int(Decimal(self.printed).as_tuple().exponent)
        return round(abs(value - float(self.printed)) / last_digit, 6)


@checked
@dataclass(frozen=True)
class Published:
    """A benchmark's value, which the numerical one has to meet at the default parameters.

    Where it is known to be off, `recomputed` is the true one. That has to be met instead, and the
    difference is reported as a finding. `own_limit` says that the source gives no tolerance.
    """

    value: float
    tolerance: float
    _: KW_ONLY
    recomputed: float | None = None
    own_limit: bool = False

    def _holds(self, value: float) -> bool:
        target = self.value if self.recomputed is None else self.recomputed
        return bool(abs(value - target) <= self.tolerance)


@checked
@dataclass(frozen=True)
class Quantity:
    """One question, which `of` puts to the exact and to the numerical solution alike.

    Mark it `integral` if it is made of heat rates and energies alone: those converge at twice the
    element's degree, and point values at the degree plus one. A value in "K" or "°C" is a
    temperature or a difference of two, and its error is scaled by the temperature range.
    """

    name: str
    unit: str
    of: Callable[[Solution], Any]
    about: str = ""
    _: KW_ONLY
    integral: bool = False
    key: Key | None = None
    published: Published | None = None

    def __post_init__(self) -> None:
        require_takes(self.of, 1, f"the quantity '{self.name}'", "solution, as in lambda s: ...")

    @property
    def is_temperature(self) -> bool:
        return usual_spelling(self.unit) in ABSOLUTE_ZERO


@checked
@dataclass(frozen=True)
class Formula:
    """A number that is a formula by definition, such as Bi, and so has no numerical value."""

    name: str
    unit: str
    value: float
    about: str = ""
    _: KW_ONLY
    key: Key | None = None
