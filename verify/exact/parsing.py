"""Text as mathematics. SymPy's own reader would run it as Python."""

import ast
import operator
from typing import Any

import sympy

from verify.errors import InputError

_OPERATORS: dict[type, Any] = {
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Mod: operator.mod,
    ast.BitAnd: sympy.And,
    ast.BitOr: sympy.Or,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Lt: sympy.Lt,
    ast.LtE: sympy.Le,
    ast.Gt: sympy.Gt,
    ast.GtE: sympy.Ge,
}
_CONSTANTS = {"pi": sympy.pi, "E": sympy.E, "I": sympy.I, "oo": sympy.oo}
_MORE = ("Rational", "Integer", "Float", "Sum", "Product", "diff", "Eq", "Ne", "And", "Or")
_FUNCTIONS = {n: f for n, f in vars(sympy).items() if n in (*sympy.functions.__all__, *_MORE)}
_FUNCTIONS |= {"abs": sympy.Abs, "min": sympy.Min, "max": sympy.Max}
LARGEST_POWER = 1000  # that is worked out in whole numbers


def parse(text: str, functions: dict[str, Any]) -> Any:
    """Numbers, names, arithmetic and SymPy's mathematical functions, or those given in their place."""
    try:
        tree = ast.parse(" ".join(text.replace("^", "**").split()), mode="eval")
        return _built(tree.body, _FUNCTIONS | functions)
    except (SyntaxError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise InputError(f"'{text}' is not an expression: {getattr(error, 'msg', error)}") from None


def _built(node: ast.expr, functions: dict[str, Any]) -> Any:
    def built(part: ast.expr) -> Any:
        return _built(part, functions)

    match node:
        case ast.Constant(bool() | int() as number):
            return sympy.sympify(number, strict=True)
        case ast.Constant(float() as number):
            return sympy.Float(repr(number))
        case ast.Name(name):
            return _CONSTANTS.get(name, sympy.Symbol(name, real=True))
        case ast.BinOp(_, ast.Add() | ast.Sub(), _):
            return sympy.Add(*(sign * built(term) for sign, term in _terms(node)))
        case ast.BinOp(base, ast.Pow(), exponent):
            return functions["power"](*_without_long_integers(built(base), built(exponent)))
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]) if (
            type(sign) in _OPERATORS
        ):
            return _OPERATORS[type(sign)](built(left), built(right))
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](built(operand))
        case ast.Tuple(parts):
            return tuple(map(built, parts))
        case ast.Call(ast.Name(name), parts, []) if name in functions:
            return functions[name](*map(built, parts))
        case ast.Call(called):
            raise ValueError(
                f"{ast.unparse(called)} is no mathematical function, as sin or erfc is"
            )
    raise ValueError(f"{ast.unparse(node)} is not mathematics")


def _terms(node: ast.expr) -> list[tuple[int, ast.expr]]:
    """In a loop, since a series may be longer than Python lets calls be nested."""
    terms = []
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        terms.append((1 if isinstance(node.op, ast.Add) else -1, node.right))
        node = node.left
    return [*terms, (1, node)]


def _without_long_integers(base: Any, exponent: Any) -> tuple[Any, Any]:
    """9**9**9 has too many digits to be worked out."""
    if exponent.is_Rational and abs(exponent) > LARGEST_POWER:
        return base, sympy.Float(exponent)
    return base, exponent
