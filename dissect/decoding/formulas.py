"""The grammars' expressions, evaluated on columns."""

from typing import Any, Protocol

import numpy as np

from grammars.vocabulary.expr import COMPARISONS, FORMULAS, Expr

from .column import Coded, Column, Numbers, overlay, paired

_ON_ARRAYS = {"==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/", "//", "%", "rounded"}


class Scope(Protocol):
    @property
    def size(self) -> int: ...
    def read(self, op: str, *args: Any) -> Column:
        """What a `field`, `raw`, `ahead`, `remaining` or `length` stands for."""


def holds(term: Any, scope: Scope) -> np.ndarray:
    if not isinstance(term, Expr):
        return np.full(scope.size, bool(term))
    args = term.args
    match term.op:
        case "&":
            left = holds(args[0], scope)
            return left & holds(args[1], scope) if left.any() else left
        case "|":
            return holds(args[0], scope) | holds(args[1], scope)
        case "~":
            return ~holds(args[0], scope)
        case "present":
            return values(args[0], scope).valid
    result = _apply(term, scope) if term.op in COMPARISONS else values(term, scope)
    return result.test("true", bool) if isinstance(result, Coded) else result.valid & (result.values != 0)


def values(term: Any, scope: Scope) -> Column:
    if not isinstance(term, Expr):
        return Coded.constant(term, scope.size)
    args = term.args
    match term.op:
        case "field" | "raw" | "ahead" | "remaining" | "length":
            return scope.read(term.op, *args)
        case "first":
            column = values(args[0], scope)
            return _choose(column.valid, column, Expr("first", *args[1:]) if args[1:] else None, scope)
        case "if":
            return _choose(holds(args[0], scope), args[1], args[2], scope)
    if term.op in FORMULAS:
        return _apply(term, scope)
    return Numbers(holds(term, scope).astype(np.int64), np.ones(scope.size, bool))


def _choose(where: np.ndarray, then: Any, otherwise: Any, scope: Scope) -> Column:
    if not where.any():
        return values(otherwise, scope)
    chosen = then if isinstance(then, Column) else values(then, scope)
    if where.all():
        return chosen
    rows = np.flatnonzero(where)
    return overlay(scope.size, [(np.arange(scope.size), values(otherwise, scope)), (rows, chosen.take(rows))])


def _apply(term: Expr, scope: Scope) -> Column:
    function = COMPARISONS.get(term.op) or FORMULAS[term.op]
    subject, *others = [values(arg, scope) if isinstance(arg, Expr) else arg for arg in term.args]
    columns = [other for other in others if isinstance(other, Column)]
    if term.op in _ON_ARRAYS and (columns or isinstance(subject, Numbers)) and _all_numbers(subject, *others):
        operands = [each.numbers() if isinstance(each, Column) else each for each in (subject, *others)]
        valid = np.logical_and.reduce([each.valid for each in operands if isinstance(each, Numbers)])
        with np.errstate(all="ignore"):  # absent rows hold any number
            return Numbers(function(*(each.values if isinstance(each, Numbers) else each for each in operands)), valid)
    if not columns:
        return subject.coded().map(term, lambda value: function(value, *others))
    return paired(subject.coded(), columns[0].coded(), lambda *pair: None if None in pair else function(*pair))


def _all_numbers(*operands: Any) -> bool:
    return all(each.is_numeric if isinstance(each, Column) else isinstance(each, int | float) for each in operands)
