"""Conditions on the values of fields, as Polars expressions. An absent value makes one null."""

import operator
from collections.abc import Callable, Sequence
from functools import reduce

import polars as pl

from grammars.vocabulary import FieldInfo
from grammars.vocabulary.expr import COMPARISONS
from grammars.vocabulary.rules import STATUSES

from .syntax import Word
from .values import Value, pattern_of, values_of

Condition = Callable[[pl.Expr], pl.Expr]


def _ranked(value: pl.Expr, info: FieldInfo) -> pl.Expr:
    """A value in the form in which it is ordered."""
    if info.name == "status":
        return value.cast(pl.String).replace_strict(STATUSES, range(len(STATUSES)), default=None)
    if info.kind == "identity":
        return value.cast(pl.String).cast(pl.Int64, strict=False)
    if info.kind == "time":
        return value.cast(pl.Int64)
    return value.cast(pl.String) if info.kind == "text" else value


def _rank_of(word: Word, info: FieldInfo) -> Value:
    if pattern_of(word, info):
        raise word.mistake("a pattern has no order: use it with ==, != or in")
    value, *others = values_of(word, info)
    if others:
        raise word.mistake(f"“{word.text}” stands for several codes, so it has no order: write a number")
    if info.name == "status":
        return STATUSES.index(value)
    return int(value) if info.kind == "identity" else value


def ordered(info: FieldInfo, sign: str, word: Word) -> Condition:
    rank = _rank_of(word, info)
    return lambda value: COMPARISONS[sign](_ranked(value, info), pl.lit(rank))


def related(ours: FieldInfo, sign: str, theirs: FieldInfo) -> pl.Expr:
    """Whether any value of one column stands so to any value of another."""
    left, right = _comparable(ours), _comparable(theirs)
    if sign == "==" and (ours.repeated or theirs.repeated):
        return pl.concat_list(left).list.set_intersection(pl.concat_list(right)).list.drop_nulls().list.len() > 0
    if ours.repeated:
        left = left.list.min() if "<" in sign else left.list.max()
    if theirs.repeated:
        right = right.list.max() if "<" in sign else right.list.min()
    return COMPARISONS[sign](left, right)


def _comparable(info: FieldInfo) -> pl.Expr:
    value = pl.element() if info.repeated else pl.col(info.name)
    value = value.cast(pl.Float64) if info.kind == "integer" else _ranked(value, info)
    return pl.col(info.name).list.eval(value) if info.repeated else value


def among(info: FieldInfo, words: Sequence[Word], ranges: Sequence[tuple[Word, Word]] = ()) -> Condition:
    """Equal to one of the words, or within one of the ranges."""
    patterns = {word: pattern for word in words if (pattern := pattern_of(word, info))}
    exact = [value for word in words if word not in patterns for value in values_of(word, info)]
    conditions = [_between(info, *ends) for ends in ranges]
    if exact:
        conditions.append(_equal(info, exact))
    if patterns:
        conditions.append(_regular("|".join(patterns.values()), next(iter(patterns))))
    return lambda value: reduce(operator.or_, (condition(value) for condition in conditions))


def _equal(info: FieldInfo, values: list[Value]) -> Condition:
    def condition(value: pl.Expr) -> pl.Expr:
        value = value.cast(pl.Int64) if info.kind == "time" else value
        if len(values) == 1:
            return value == values[0]
        if info.kind == "number" or any(isinstance(one, float) for one in values):
            return value.cast(pl.Float64).is_in([float(one) for one in values])
        return value.is_in(values)

    return condition


def _between(info: FieldInfo, lowest: Word, highest: Word) -> Condition:
    low, high = _rank_of(lowest, info), _rank_of(highest, info)
    if operator.gt(low, high):
        raise lowest.mistake(f"this range is empty; did you mean {highest.text}..{lowest.text}?")
    return lambda value: _ranked(value, info).is_between(pl.lit(low), pl.lit(high))


def searching(info: FieldInfo, verb: str, word: Word) -> Condition:
    """`contains` minds case and `matches` does not, as in Wireshark."""
    if info.kind not in ("text", "identity"):
        raise word.mistake(
            f"“{verb}” searches text, and {info.name} is a {'time' if info.kind == 'time' else 'number'}"
        )
    if verb == "matches":
        return _regular(f"(?i){word.text}", word)
    return lambda value: value.cast(pl.String).str.contains(word.text, literal=True)


def _regular(pattern: str, word: Word) -> Condition:
    try:
        pl.Series([""]).str.contains(pattern)
    except pl.exceptions.PolarsError as error:
        lines = [line for line in str(error).splitlines() if "error: " in line] or [str(error)]
        raise word.mistake(f"bad regular expression: {lines[-1].rpartition('error: ')[2]}") from None
    return lambda value: value.cast(pl.String).str.contains(pattern)
