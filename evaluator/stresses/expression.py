"""Arithmetic expressions for a stress. They are parsed and walked, never executed."""

import ast
import re
import warnings
from collections.abc import Callable, Mapping
from functools import reduce

import numpy as np

from ..arrays import Array, Size
from ..cracks import Crack, family_of
from ..errors import InputError

MAX_LENGTH = 2000
MAX_DEPTH = 250
CONSTANTS = {"pi": np.pi, "e": np.e}
_UNARY = "sin cos tan sinh cosh tanh arcsin arccos arctan exp log log10 sqrt abs sign"
# Each with its number of arguments; None is two or more.
FUNCTIONS: dict[str, tuple[Callable[..., Size], int | None]] = {
    **{name: (getattr(np, name), 1) for name in _UNARY.split()},
    **{f"a{name}": (getattr(np, f"arc{name}"), 1) for name in ("sin", "cos", "tan")},
    "min": (lambda *values: reduce(np.minimum, values), None),
    "max": (lambda *values: reduce(np.maximum, values), None),
    "hypot": (np.hypot, 2),
    "where": (lambda test, yes, no: np.where(np.isnan(test), np.nan, np.where(test != 0, yes, no)), 3),
}


def _comparison(compare: Callable[..., Array]) -> Callable[..., Array]:
    return lambda left, right: np.where(np.isnan(left) | np.isnan(right), np.nan, compare(left, right))


_OPERATORS: dict[type, Callable[..., Size]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Lt: _comparison(np.less),
    ast.LtE: _comparison(np.less_equal),
    ast.Gt: _comparison(np.greater),
    ast.GtE: _comparison(np.greater_equal),
}
_LONG_NAMES = {
    "a": ["a"],
    "c": ["c"],
    "t": ["thickness"],
    "w": ["width"],
    "R": ["radius", "inner_radius"],
    "D": ["diameter"],
}
_Term = Callable[[Array, Array], Size]


def _apply(function: Callable[..., Size], arguments: list[_Term]) -> _Term:
    return lambda x, y: function(*[argument(x, y) for argument in arguments])


def _term(node: ast.AST, names: Mapping[str, float], depth: int) -> _Term:
    if depth > MAX_DEPTH:
        raise InputError(f"it nests deeper than {MAX_DEPTH} operations")

    def inner(*nodes: ast.AST) -> list[_Term]:
        return [_term(child, names, depth + 1) for child in nodes]

    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            value = float(number)  # so that 9**9**9 overflows at once, and is never worked out in integers
            return lambda x, y: value
        case ast.Name(id="x"):
            return lambda x, y: x
        case ast.Name(id="y"):
            return lambda x, y: y
        case ast.Name(id=name) if name in names:
            return lambda x, y: float(names[name])
        case ast.Name(id=name):
            raise InputError(f"'{name}' is not known; use x, y, {', '.join(names)}")
        case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
            return _apply(_OPERATORS[type(op)], inner(operand))
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return _apply(_OPERATORS[type(op)], inner(left, right))
        case ast.Compare(left, ops, others) if all(type(op) in _OPERATORS for op in ops):
            sides = inner(left, *others)
            tests = [_apply(_OPERATORS[type(op)], sides[i : i + 2]) for i, op in enumerate(ops)]
            if len(tests) > 1 and any(
                isinstance(n, ast.Compare) for side in others[:-1] for n in ast.walk(side)
            ):
                raise InputError("a comparison inside a chain of comparisons is not allowed")
            return _apply(lambda *results: reduce(np.multiply, results), tests)
        case ast.Call(ast.Name(id=name), arguments, []) if name in FUNCTIONS:
            function, count = FUNCTIONS[name]
            if len(arguments) != (count or max(2, len(arguments))):
                raise InputError(f"{name} takes {count or 'two or more'} argument(s)")
            return _apply(function, inner(*arguments))
        case ast.Call():
            raise InputError(f"only these functions may be called: {', '.join(FUNCTIONS)}")
        case ast.Tuple():
            raise InputError("it holds a comma; write decimals with a point")
    raise InputError("only numbers, names, + - * / **, comparisons and functions are allowed")


def parse_stress(text: str, names: Mapping[str, float]) -> Callable[[Array, Array], Array]:
    """stress(x, y) from an expression that may also use `names`. ^ is a power, and a comparison is 0 or 1."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"the stress expression has {len(text)} characters; the limit is {MAX_LENGTH}")
    try:
        if "#" in text:
            raise SyntaxError("'#' is not an operator")
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text.strip().replace("^", "**").replace("\N{MINUS SIGN}", "-"), mode="eval")
        term = _term(tree.body, {**names, **CONSTANTS}, 0)
    except (SyntaxError, ValueError, OverflowError, RecursionError, MemoryError) as error:
        shown = text if len(text) < 60 else text[:57] + "..."
        raise InputError(f"cannot read the stress {shown!r}: {getattr(error, 'msg', error)}") from None

    def stress(x: Array, y: Array) -> Array:
        with np.errstate(all="ignore"):
            return term(x, y) + np.zeros(np.shape(x))

    return stress


def names_in(text: str) -> set[str]:
    return set(re.findall(r"(?<![\w.])[A-Za-z_]\w*", text))


def idle_names(text: str, crack: Crack) -> list[str]:
    """A notice for each name in an expression that has no meaning for this crack."""
    used, symbols = names_in(text), crack_symbols(crack)
    notices = [
        f"the stress uses {name}, which is infinite for this crack; give its "
        f"{_LONG_NAMES[name][-1].replace('_', ' ')}"
        for name in sorted(used)
        if symbols.get(name) == np.inf
    ]
    if "y" in used and family_of(crack).is_plane:
        notices.append("the stress uses y, which is 0 all along a plane crack; x runs along the crack")
    return notices


def crack_symbols(crack: Crack) -> dict[str, float]:
    """a, c, t (thickness), w (width), R (radius) and D (diameter), where the crack has them."""
    return {
        symbol: getattr(crack, name)
        for symbol, names in _LONG_NAMES.items()
        for name in names
        if hasattr(crack, name)
    }
