"""Sets the program's own formulas and symbols in HTML. A user's text never comes through here."""

import ast
import re
import unicodedata
from collections.abc import Sequence

from markupsafe import Markup, escape

from bladefea.report.text import MINUS, TIMES, power_of_ten
from bladefea.working import Step, with_numbers

_GREEK_NAMES = "alpha beta gamma delta epsilon eta theta kappa lambda mu nu pi rho sigma tau phi psi omega"
# Unicode spells the letter lambda without its b.
_GREEK = {
    **{name: unicodedata.lookup(f"GREEK SMALL LETTER {name.replace('mb', 'm')}") for name in _GREEK_NAMES.split()},
    **{name: unicodedata.lookup(f"GREEK CAPITAL LETTER {name}") for name in ("Gamma", "Delta")},
}
_SPELLED = {"r_R": "(r/R)", "x_c": "(x/c)", "sqrt": "√", "log10": "log_10", "lower_gamma": "gamma"}
_SIGNS: dict[type, str] = {
    **{ast.Add: "+", ast.Sub: MINUS, ast.Mult: "·", ast.Div: "/", ast.And: "and"},
    **{ast.Lt: "&lt;", ast.LtE: "≤", ast.Gt: "&gt;", ast.GtE: "≥", ast.Eq: "="},
}
# How tightly each operation binds.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_BINDING: dict[type, int] = {ast.Add: _SUM, ast.Sub: _SUM, ast.Mult: _PRODUCT, ast.Div: _PRODUCT, ast.Pow: _POWER}


def formula(text: str) -> Markup:
    """A step's symbol, formula, numbers or condition. Any other text in a saved result is shown as it is."""
    try:
        return Markup(_expression(ast.parse(text.replace("^", "**"), mode="eval").body))
    except (SyntaxError, ValueError, KeyError, RecursionError):
        return escape(text)


def with_values(condition: str, steps: Sequence[Step]) -> str:
    return with_numbers(condition, {step.symbol: step.value for step in steps})


def prose(text: str) -> Markup:
    """A sentence or a heading that names symbols, such as "LC1 carries F_b"."""
    return Markup(re.sub(r"\b[A-Za-z]+_\w+", lambda name: _symbol(name[0]), str(escape(text))))


def unit(text: str) -> str:
    """With its powers raised: mm² for mm2."""
    return re.sub(r"(?<=[a-z])[234]\b", lambda power: "²³⁴"[int(power[0]) - 2], text)


def _symbol(name: str) -> str:
    """All after the first underscore is the index. An index such as 07 stands for 0.7."""
    letter, *indices = _SPELLED.get(name, name).split("_")
    index = ",".join(re.sub(r"^0(?=\d)", "0.", _GREEK.get(part, part)) for part in indices)
    return _GREEK.get(letter, letter) + (f"<sub>{index}</sub>" if index else "")


def _number(value: float) -> str:
    if value == 0 or 1e-4 <= value < 1e6:
        return f"{value:.10g}"
    mantissa, exponent = f"{value:.9e}".split("e")
    power = power_of_ten(int(exponent))
    return power if float(mantissa) == 1 else f"{float(mantissa):.10g}{TIMES}{power}"


def _binding(node: ast.expr) -> int:
    match node:
        case ast.BinOp():
            return _BINDING[type(node.op)]
        case ast.UnaryOp():
            return _SUM
        case ast.Constant(value=int() | float() as value) if TIMES in _number(value):
            return _PRODUCT
        case ast.Constant(value=int() | float() as value) if not _number(value)[-1].isascii():
            return _POWER
    return _ATOM


def _operand(node: ast.expr, least_binding: int) -> str:
    return _expression(node) if _binding(node) >= least_binding else f"({_expression(node)})"


def _expression(node: ast.expr) -> str:
    match node:
        case ast.Name(id=name):
            return _symbol(name)
        case ast.Constant(value=int() | float() as value):
            return _number(value)
        case ast.UnaryOp(op=ast.USub()):
            return MINUS + _operand(node.operand, _PRODUCT)
        case ast.BinOp(op=ast.Pow()):
            return f"{_operand(node.left, _ATOM)}<sup>{_expression(node.right)}</sup>"
        case ast.BinOp():
            own = _binding(node)
            # A leading minus needs no brackets.
            left = _expression(node.left) if isinstance(node.left, ast.UnaryOp) else _operand(node.left, own)
            return f"{left} {_SIGNS[type(node.op)]} {_operand(node.right, own + 1)}"
        case ast.Call(func=ast.Name(id="sum_i"), args=[term, count]):
            return f"Σ<sub>i = 1 to {_expression(count)}</sub>[{_expression(term)}]"
        case ast.Call():
            return f"{_expression(node.func)}({', '.join(map(_expression, node.args))})"
        case ast.Compare():
            pairs = zip(node.ops, node.comparators, strict=True)
            return _expression(node.left) + "".join(f" {_SIGNS[type(op)]} {_expression(side)}" for op, side in pairs)
        case ast.BoolOp():
            return f" {_SIGNS[type(node.op)]} ".join(map(_expression, node.values))
    raise ValueError("This is no part of a formula.")
