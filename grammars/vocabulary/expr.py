"""Conditions and formulas kept as data, so that the tree decoder, the column decoder and Lua can each evaluate them.

An absent value makes a comparison false and a formula absent.
"""

import operator
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Protocol


class Scope(Protocol):
    """What an expression can see."""

    @property
    def values(self) -> Mapping[str, Any]: ...
    @property
    def raws(self) -> Mapping[str, Any]: ...
    @property
    def remaining(self) -> int: ...
    @property
    def length(self) -> int: ...
    def ahead(self, offset: int, width: int) -> int | None: ...


def rounded(number: Any, decimals: int) -> Any:
    """Round with operators alone, which gives one number and an array of them the very same result."""
    return (number * 10**decimals + 0.5) // 1 / 10**decimals


COMPARISONS: dict[str, Callable[..., Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "is_in": lambda value, members: value in members,
    "starts_with": str.startswith,
    "contains": operator.contains,
}
FORMULAS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,
    "%": operator.mod,
    "rounded": rounded,
    "lookup": lambda key, table: table.get(key),
    "padded": str.ljust,
    "as_digits": lambda number, width: f"{number:0{width}d}",
    "as_number": int,
}


def _operator(op: str) -> Callable[["Expr", Any], Any]:
    return lambda self, other: Expr(op, self, other)


class Expr:
    def __init__(self, op: str, *args: Any) -> None:
        self.op, self.args = op, args

    __eq__, __ne__, __lt__, __le__ = _operator("=="), _operator("!="), _operator("<"), _operator("<=")
    __gt__, __ge__, __and__, __or__ = _operator(">"), _operator(">="), _operator("&"), _operator("|")
    __add__, __sub__, __mul__ = _operator("+"), _operator("-"), _operator("*")
    __truediv__, __floordiv__, __mod__ = _operator("/"), _operator("//"), _operator("%")
    __hash__ = object.__hash__

    def __invert__(self) -> "Expr":
        return Expr("~", self)

    def __bool__(self) -> bool:
        raise TypeError("join conditions with &, | and ~, each in brackets")

    def present(self) -> "Expr":
        return Expr("present", self)

    def is_in(self, *members: int | str) -> "Expr":
        return Expr("is_in", self, members)

    def starts_with(self, prefix: str) -> "Expr":
        return Expr("starts_with", self, prefix)

    def contains(self, part: str) -> "Expr":
        return Expr("contains", self, part)

    def rounded(self, decimals: int) -> "Expr":
        return Expr("rounded", self, decimals)

    def lookup(self, table: Mapping[Any, Any]) -> "Expr":
        return Expr("lookup", self, table)

    def padded(self, width: int) -> "Expr":
        return Expr("padded", self, width)

    def as_digits(self, width: int) -> "Expr":
        return Expr("as_digits", self, width)

    def as_number(self) -> "Expr":
        return Expr("as_number", self)

    def fields(self) -> Iterator[str]:
        """The names of the fields that it reads."""
        if self.op in ("field", "raw"):
            yield self.args[0]
        for arg in self.args:
            if isinstance(arg, Expr):
                yield from arg.fields()

    def __call__(self, context: Any) -> Any:
        """How construct's Switch and If evaluate it."""
        return self.evaluate(context._io)

    def evaluate(self, scope: Scope) -> Any:
        args = self.args
        match self.op:
            case "field":
                return scope.values.get(args[0])
            case "raw":
                number = scope.raws.get(args[0])
                return number if isinstance(number, int) else None
            case "remaining":
                return scope.remaining
            case "length":
                return scope.length
            case "ahead":
                return scope.ahead(*args)
            case "&":
                return bool(evaluate(args[0], scope) and evaluate(args[1], scope))
            case "|":
                return bool(evaluate(args[0], scope) or evaluate(args[1], scope))
            case "~":
                return not evaluate(args[0], scope)
            case "present":
                return evaluate(args[0], scope) is not None
            case "first":
                return next((value for arg in args if (value := evaluate(arg, scope)) is not None), None)
            case "if":
                return evaluate(args[1] if evaluate(args[0], scope) else args[2], scope)
        operands = [evaluate(arg, scope) for arg in args]
        if self.op in COMPARISONS:
            return None not in operands and COMPARISONS[self.op](*operands)
        return None if None in operands else FORMULAS[self.op](*operands)


def evaluate(term: Any, scope: Scope) -> Any:
    return term.evaluate(scope) if isinstance(term, Expr) else term


def field(name: str) -> Expr:
    """The latest value of a field."""
    return Expr("field", name)


def raw(name: str) -> Expr:
    """The number as it was sent, even where it means "not available"."""
    return Expr("raw", name)


def ahead(offset: int = 0, width: int = 1) -> Expr:
    """Units not yet read, as a number. A negative offset counts back from the end."""
    return Expr("ahead", offset, width)


def first(*terms: Any) -> Expr:
    """The first term that is present."""
    return Expr("first", *terms)


def cases(*choices: tuple[Expr, Any], otherwise: Any = None) -> Expr:
    """The value beside the first condition that holds."""
    (condition, value), *others = choices
    return Expr("if", condition, value, cases(*others, otherwise=otherwise) if others else otherwise)


REMAINING = Expr("remaining")  # units left in the frame, or in the enclosing Window
LENGTH = Expr("length")  # units in the message proper, which for a call leaves out its expansion
