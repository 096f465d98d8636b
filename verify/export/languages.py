"""Expressions as functions in Python, C and Fortran."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import sympy
from sympy.printing.c import C99CodePrinter
from sympy.printing.codeprinter import PrintMethodNotImplementedError
from sympy.printing.fortran import FCodePrinter
from sympy.printing.numpy import SciPyPrinter
from sympy.printing.str import StrPrinter

from verify.exact.symbolic import symbol

_LARGEST_INTEGER = 2**31 - 1
_INTRINSICS = {"Mod": "modulo", "erfc": "erfc", "asinh": "asinh", "atanh": "atanh"}


class _Doubles:
    """Numbers in their shortest exact form, and no constant that a compiler may lack."""

    _print: Callable[[Any], str]

    def _double(self, value: float) -> str:
        return repr(value)

    def _print_Float(self, number: Any) -> str:
        return self._double(float(number))

    _print_NumberSymbol = _print_Pi = _print_Exp1 = _print_Float

    def _print_Integer(self, number: Any) -> str:
        return str(number.p) if abs(number.p) <= _LARGEST_INTEGER else self._print_Float(number)


class _Text(_Doubles, StrPrinter):
    _print_Pi, _print_Exp1 = StrPrinter._print_Pi, StrPrinter._print_Exp1


class _Python(_Doubles, SciPyPrinter):
    def _print_Max(self, call: Any) -> str:
        name = "maximum" if isinstance(call, sympy.Max) else "minimum"
        return reduce(lambda a, b: f"numpy.{name}({a}, {b})", map(self._print, call.args))

    _print_Min = _print_Max


class _C(_Doubles, C99CodePrinter):
    def __init__(self, settings: dict[str, Any]) -> None:
        super().__init__(settings)
        self.math_macros: dict[Any, str] = {}  # M_SQRT2 and its kin are not standard C

    def _print_Mod(self, remainder: Any) -> str:
        # C's fmod takes the sign of the dividend, and NumPy's remainder that of the divisor.
        a, b = (f"({self._print(part)})" for part in remainder.args)
        return f"({a} - {b}*floor((double){a}/{b}))"

    def _print_besselj(self, bessel: Any) -> str:
        if not bessel.order.is_Integer:
            raise PrintMethodNotImplementedError("C has whole orders only")
        return f"jn({bessel.order}, {self._print(bessel.argument)})"


class _Fortran(_Doubles, FCodePrinter):
    def _double(self, value: float) -> str:
        return repr(value).replace("e", "d") if "e" in repr(value) else f"{value!r}d0"

    def _print_besselj(self, bessel: Any) -> str:
        if not (bessel.order.is_Integer and bessel.order >= 0):
            raise PrintMethodNotImplementedError("Fortran has whole orders only")
        return f"bessel_jn({bessel.order}, {self._print(bessel.argument)})"

    def _print_Max(self, call: Any) -> str:
        numbers = (sympy.Float(a, 17) if a.is_number else a for a in call.args)
        return f"{type(call).__name__.lower()}({', '.join(map(self._print, numbers))})"

    _print_Min = _print_Max

    def _print_Function(self, call: Any) -> str:
        # Intrinsics take no integers, and the inherited method would round to 15 digits.
        numbers = [sympy.Float(a, 17) if a.is_number else a for a in call.args]
        name = self.known_functions.get(type(call).__name__)
        if not isinstance(name, str):
            return str(super()._print_Function(call))
        return f"{name}({', '.join(map(self._print, numbers))})"

    _print_Mod = _print_Function


def as_text(expression: Any) -> str:
    return str(_Text().doprint(expression))


def _steps(expression: Any) -> tuple[list[tuple[Any, Any]], Any]:
    """Shared parts first, as a manufactured source repeats itself a great deal."""
    shared, (result,) = sympy.cse(expression, sympy.numbered_symbols("w", real=True))
    return shared, result


def _python(name: str, arguments: Sequence[str], expression: Any) -> str:
    code, (shared, result) = _Python({"strict": True}).doprint, _steps(expression)
    lines = [*(f"{w} = {code(part)}" for w, part in shared), f"return {code(result)}"]
    return f"def {name}({', '.join(arguments)}):\n" + "".join(f"    {line}\n" for line in lines)


def _c(name: str, arguments: Sequence[str], expression: Any) -> str:
    code, (shared, result) = _C({"strict": True}).doprint, _steps(expression)
    lines = [f"const double {w} = {code(part)};" for w, part in shared]
    body = "".join(f"    {line}\n" for line in [*lines, f"return {code(result)};"])
    return f"double {name}({', '.join(f'double {a}' for a in arguments)})\n{{\n{body}}}\n"


def _fortran(name: str, arguments: Sequence[str], expression: Any) -> str:
    # Fortran cannot tell T from t.
    listed = ", ".join("temp" if argument == "T" else argument for argument in arguments)
    shared, result = _steps(expression.xreplace({symbol("T"): symbol("temp")}))
    known = {"user_functions": _INTRINSICS}
    printer = _Fortran({"strict": True, "source_format": "free", "standard": 2008, **known})
    lines = [f"double precision, intent(in) :: {listed}", "double precision :: f"]
    lines += [f"double precision :: {w}" for w, _ in shared]
    for target, value in [*shared, (symbol("f"), result)]:
        lines += printer.doprint(value, assign_to=target).splitlines()
    body = "".join(f"  {line}\n" for line in lines)
    return f"elemental function {name}({listed}) result(f)\n{body}end function\n"


@dataclass(frozen=True)
class Language:
    name: str
    file: str
    comment: str
    opening: str
    closing: str
    write: Callable[[str, Sequence[str], Any], str]

    def function(self, name: str, arguments: Sequence[str], expression: Any) -> str | None:
        """None if the language lacks something that the expression uses."""
        try:
            return self.write(name, arguments, expression)
        except PrintMethodNotImplementedError:
            return None


LANGUAGES = (
    Language("Python", "data.py", "#", "import numpy\nimport scipy\n", "", _python),
    Language(
        "C", "data.c", "//", "#define _XOPEN_SOURCE 700 // for jn\n#include <math.h>\n", "", _c
    ),
    Language(
        "Fortran",
        "data.f90",
        "!",
        "module heat_data\nimplicit none\ncontains\n",
        "end module\n",
        _fortran,
    ),
)
