"""Numbers with units, as engineers type them.

Pint knows the size and dimension of each unit, but its parser reads Python: to it `W/m K` is
W·K/m, `mK` a millikelvin and `1,5 m` fifteen metres. So the text is taken apart here, and Pint
is asked about one word at a time.
"""

import math
import re
import unicodedata
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from verify.arrays import Array
from verify.errors import InputError

ABSOLUTE_ZERO = {"K": 0.0, "°C": -273.15}  # on each scale that a problem may have

Factors = list[tuple[str, float]]  # unit words with their exponents

_NUMBER = re.compile(
    r"(?P<digits>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))"
    r"(?:(?:[eEdD]|\s*[x×*·]\s*10(?:\^|\*\*))(?P<exponent>[-+]?[0-9]+))?"
    r"\s*(?P<unit>.*)",
    re.DOTALL,
)
_EXPONENT = r"\s*(?:\^|\*\*)\s*(?:[-+]?\d(?:\.\d+)?|[({][-+]?\d(?:\.\d+|/[1-9])?[)}])|-?[1-9]"
_TOKEN = re.compile(
    rf"(?P<word>[^\W\d]+|%|\))(?P<exponent>{_EXPONENT})?|(?P<sign>[(/])"
    r"|(?<!\d)1(?=\s*/)|[-.](?=\s*[^\W\d])|[\s*·⋅∙•×]"
)
_DEGREES = re.compile(
    r"(?:°|deg(?:rees?)?[_ ]?|(?<![a-z])o)\s*"
    r"(c(?:elsius)?|f(?:ahrenheit)?|k(?:elvin)?|r(?:ankine)?)(?![a-z])",
    re.IGNORECASE,
)
_TEMPERATURES = {
    "kelvin": "K k degK Kelvin KELVIN",
    "degree_Celsius": "C c degC Celsius CELSIUS centigrade",
    "degree_Fahrenheit": "F f degF Fahrenheit FAHRENHEIT",
    "degree_Rankine": "R degR Rankine",
}
# Where Pint's meaning (a coulomb, a farad, an angle, the chemist's calorie) is not this field's.
_MEANINGS = {word: unit for unit, words in _TEMPERATURES.items() for word in words.split()} | {
    "w": "watt",
    "kw": "kilowatt",
    "KW": "kilowatt",
    "KJ": "kilojoule",
    "Kg": "kilogram",
    "lbm": "pound",
    "mil": "thou",
    "mils": "thou",
    "cal": "international_calorie",
    "kcal": "kilointernational_calorie",
    "Btu": "Btu_it",
    "BTU": "Btu_it",
    "btu": "Btu_it",
}
_AMBIGUOUS = {
    "MBtu": "a thousand or a million Btu",
    "MBTU": "a thousand or a million Btu",
    "mBtu": "a thousand Btu or a thousandth",
    "Mm": "millimetres or megametres",
    "Ms": "milliseconds or megaseconds",
    "ton": "a short, long or metric ton",
}
_SI = {"m", "s", "kg", "K", "degC", "W", "J"}
_IN_ANY_CASE = {"m", "cm", "mm", "um", "in", "inch", "ft", "s", "ms", "sec", "min", "h", "hr"}
# Products written without a gap: the mK of W/mK, the Wm of Wm-2, the hrft of Btu/hrft2F.
_RUN_TOGETHER = re.compile(
    r"((?:hr?)?(?:[cmμu]?m|ft|in)|k?g|lbm?|hr?|s)(K|k|C|F|R)|([km]?W|k?J|K|hr?)([cm]?m|ft|kg)"
)


def usual_spelling(unit: str) -> str:
    return "°C" if unit in ("degC", "deg C", "C", "ºC", "celsius") else unit


def in_si(unit: str) -> float:
    """The size of a unit in SI units. A degree counts as a step."""
    factors = _factors(unit)
    if all(word in _SI for word, _ in factors):  # the usual case, without the wait for Pint
        return 1.0
    size, root = _measure(factors)
    return float(f"{size / 1000 ** root.get('gram', 0):.15g}")  # Pint's root of mass is the gram


def has_dimension_of(unit: str, other: str) -> bool:
    """False too for a unit that cannot be read."""
    try:
        return unit == other or _measure(_factors(unit))[1] == _measure(_factors(other))[1]
    except InputError:
        return False


def to_declared(text: str, unit: str, *, name: str, difference: bool = False) -> float:
    """The value of parameter `name` in its declared unit, from text such as '10 W/m2K'.

    A bare number is in the declared unit already. With `difference`, 10 °C is 10 K.
    """
    try:
        value, typed = _number_and_unit(text)
        if typed:
            value = float(convert(value, typed, unit, difference=difference))
        if not math.isfinite(value):
            raise InputError("the value is too large to be a finite number")
    except InputError as error:
        raise InputError(f"{name} = '{text}': {error}") from None
    return value


def convert(
    values: ArrayLike, from_unit_text: str, to_unit: str, *, difference: bool = False
) -> Array:
    """Values in another unit. A temperature is absolute unless it is called a difference."""
    values = np.asarray(values, dtype=float)
    if from_unit_text.strip() == to_unit:
        return values
    source, target = _factors(from_unit_text), _factors(to_unit)
    (size, root), (target_size, target_root) = _measure(source), _measure(target)
    # Root units, unlike dimensions, tell an angle from a pure number and rad/s from Hz.
    if root != target_root:
        raise InputError(
            f"wrong dimension: '{from_unit_text}', read as {_spelled_out(source)}, "
            f"cannot be converted to {to_unit or 'a pure number'}"
        )
    offset = 0.0
    if root == {"kelvin": 1} and not difference:
        offset = (_zero(source) - _zero(target)) / target_size
    # Rounding drops the noise of the factors, so that 20 mm is 0.02 m.
    with np.errstate(over="ignore"):
        converted = values * float(f"{size / target_size:.15g}") + offset
        # The offset costs the last digits anyway: 398.15 K is 125 °C, not 124.99999999999997.
        return np.round(converted, 12) if offset else converted


def _number_and_unit(text: str) -> tuple[float, str]:
    text = text.strip().replace("−", "-").replace("–", "-")
    if re.match(r"[-+]?(nan|inf|∞)", text, re.IGNORECASE):
        raise InputError("the value must be a finite number")
    if re.match(r"[-+]?[\d.]*([,'’_]\d|\d\s+(?!1\s*/\s*\D)\d|\.\d*\.\d)", text):
        raise InputError(
            "the number is ambiguous; write it with a decimal point and no separators, "
            "as in 1.5 or 1500"
        )
    if not (match := _NUMBER.fullmatch(text)):
        raise InputError("expected a number, with or without a unit, as in 0.02 or '20 mm'")
    has_second_number = re.match(r"[-+*/^x×:\s]*[\d⁰¹²³⁴⁵⁶⁷⁸⁹⁻]", match["unit"])
    is_reciprocal_unit = re.match(r"1\s*/\s*\D", match["unit"])  # as in 5 1/s
    if has_second_number and not is_reciprocal_unit:
        raise InputError("write one decimal number, as in 0.5 or 2e5, with no arithmetic")
    return float(f"{match['digits']}e{match['exponent'] or 0}"), match["unit"]


def _factors(text: str) -> Factors:
    """Everything after a slash divides, up to the end of its bracket: W/m·K is W/(m K)."""
    groups: list[Factors] = [[]]
    signs = [1]
    tokens = _tokens(text)
    for token in tokens:
        exponent = _exponent(token["exponent"])
        if token["sign"] == "/":
            signs[-1] = -1
        elif token["sign"] == "(":
            groups.append([])
            signs.append(1)
        elif token["word"] == ")":
            if len(groups) == 1:
                raise InputError(f"the unit '{text}' has a bracket that was never opened")
            inner = groups.pop()
            signs.pop()
            groups[-1] += [(word, power * exponent * signs[-1]) for word, power in inner]
        elif token["word"]:
            *first, last = _parted(token["word"]) if len(tokens) > 1 else [token["word"]]
            groups[-1] += [(word, signs[-1]) for word in first] + [(last, exponent * signs[-1])]
    if len(groups) > 1 or (tokens and tokens[-1]["sign"]):
        raise InputError(f"the unit '{text}' is unfinished")
    return groups[0]


def _tokens(text: str) -> list[re.Match[str]]:
    plain = _plain(text)
    tokens, position = [], 0
    while position < len(plain):
        if not (token := _TOKEN.match(plain, position)):
            raise InputError(f"cannot read the unit '{text}' from '{plain[position:]}' on")
        if token["word"] or token["sign"]:
            tokens.append(token)
        position = token.end()
    return tokens


def _plain(text: str) -> str:
    """One spelling for superscripts, dashes, brackets and degrees."""
    text = re.sub("[º˚]", "°", text.strip()).replace("½", "^0.5")
    text = unicodedata.normalize("NFKC", text).translate(str.maketrans("−–[]", "--()"))
    text = re.sub(r"\bper\b", "/", text)
    text = _DEGREES.sub(lambda match: f" deg{match[1][0].upper()}", text)
    text = re.sub(r"(delta_|Δ) (?=deg)", "delta_", text).replace("°", " degree").strip()
    if text.lower() in _IN_ANY_CASE and text not in _AMBIGUOUS:
        return text.lower()
    return "" if text in ("1", "-") else text


def _exponent(text: str | None) -> float:
    numerator, _, denominator = re.sub(r"[\s^*(){}]", "", text or "1").partition("/")
    return float(numerator) / float(denominator or 1)


def _parted(word: str) -> list[str]:
    if not (match := _RUN_TOGETHER.fullmatch(word)):
        return [word]
    return [part for group in match.groups() if group for part in _parted(group)]


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _pint_name(word: str) -> str:
    import pint

    if word in _AMBIGUOUS:
        raise InputError(f"'{word}' is ambiguous: it may mean {_AMBIGUOUS[word]}")
    try:
        return str(_registry().get_name(_MEANINGS.get(word, word)))
    except pint.PintError:
        raise InputError(f"unknown unit '{word}' (letter case matters, as in mW and MW)") from None


def _measure(factors: Factors) -> tuple[float, dict[str, float]]:
    """A unit's size in root units, and their exponents. A degree counts as a step, not a level."""
    size = 1.0
    root: dict[str, float] = {}
    for word, exponent in factors:
        name = _pint_name(word)
        has_offset = _in_root_units(0, name).magnitude != 0
        if has_offset and name not in _TEMPERATURES:
            raise InputError(f"'{word}' is not a linear unit")
        step = _in_root_units(1, f"delta_{name}" if has_offset else name)
        with np.errstate(all="ignore"):
            size *= float(np.float64(step.magnitude) ** exponent)
        for base, power in step.unit_items():
            root[base] = root.get(base, 0) + power * exponent
    return size, {base: power for base, power in root.items() if power}


def _in_root_units(value: float, name: str) -> Any:
    return _registry().Quantity(float(value), name).to_root_units()


def _zero(factors: Factors) -> float:
    """Where a temperature scale starts, in kelvin."""
    name = _pint_name(factors[0][0])
    if len(factors) > 1 or name.startswith("delta_"):
        raise InputError(f"{_spelled_out(factors)} measures a difference, not a temperature")
    return float(_in_root_units(0, name).magnitude)


def _spelled_out(factors: Factors) -> str:
    powers = (_pint_name(word) + (f"^{n:g}" if n != 1 else "") for word, n in factors)
    return " · ".join(powers) or "a pure number"
