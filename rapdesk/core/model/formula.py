"""Growth formulas: arithmetic in n, parsed to a syntax tree and never executed as code."""

import ast
import re
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.limits import MAX_FORMULA_LENGTH, MAX_NUMBER, MAX_UNITS

_TOKEN = re.compile(r"\s*(?:((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(exp|ln|sqrt|n|[-+*/^()]))", re.ASCII)
_FUNCTIONS: dict[str, Callable[..., Floats]] = {"exp": np.exp, "ln": np.log, "sqrt": np.sqrt}
_OPERATORS: dict[type, Callable[..., Floats]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}


@lru_cache(maxsize=4096)
def growth_table(formula: str) -> Floats:
    """The formula's value at each n from 0 to the largest count. No units use nothing."""
    if len(formula) > MAX_FORMULA_LENGTH:
        raise RapDeskError(f"the formula is longer than {MAX_FORMULA_LENGTH} characters. Shorten it.")
    counts = np.arange(MAX_UNITS + 1.0)
    try:
        with np.errstate(all="ignore"):
            table = _value(growth_tree(formula), counts) + np.zeros_like(counts)
    except SyntaxError:
        raise RapDeskError(
            f"{quoted(formula)} is not arithmetic in n. Use numbers, n, + - * / ^, brackets, exp, ln and "
            "sqrt, as in n + exp(0.25*n)."
        ) from None
    table[0] = 0
    table.flags.writeable = False
    return table


@lru_cache(maxsize=4096)
def check_growth(formula: str, fewest: int, most: int) -> None:
    """Refuse a formula that gives no usable amount at some count in the range."""
    values = growth_table(formula)[fewest : most + 1]
    unusable = np.flatnonzero(~((values >= 0) & (values <= MAX_NUMBER)))
    if len(unusable):
        value = values[unusable[0]]
        fault = "is negative" if value < 0 else "overflows" if value > 0 else "is undefined"
        raise RapDeskError(
            f"{quoted(formula)} {fault} at n = {fewest + unusable[0]}. Change the formula or the unit counts."
        )


def growth_tree(formula: str) -> ast.expr:
    """The syntax tree of a valid formula."""
    return ast.parse(_as_python(formula), mode="eval").body


def _as_python(formula: str) -> str:
    tokens, position, text = [], 0, formula.strip()
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            raise SyntaxError
        number, word = match.groups()
        tokens.append(repr(float(number)).replace("inf", "1e999") if number else word.replace("^", "**"))
        position = match.end()
    return " ".join(tokens)


def _value(node: ast.expr, counts: Floats) -> Floats:
    match node:
        case ast.Constant(value=float(number)):
            return np.array(number)
        case ast.Name(id="n"):
            return counts
        case ast.UnaryOp(op, operand):
            return _OPERATORS[type(op)](_value(operand, counts))
        case ast.BinOp(left, op, right):
            return _OPERATORS[type(op)](_value(left, counts), _value(right, counts))
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]) if name in _FUNCTIONS:
            return _FUNCTIONS[name](_value(argument, counts))
    raise SyntaxError
