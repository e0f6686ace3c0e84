"""Terms: pieces of kernel source with the operators of numbers, so that a declaration's own arithmetic writes them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

Kind = Literal["integer", "number", "text", "truth"]


def _arithmetic(sign: str) -> Callable[["Term", Any], "Term"]:
    def compute(left: "Term", other: Any) -> "Term":
        right = term_of(other)
        if left.kind == "text":
            return call("joined", "text", left, right)
        if (sign, right.source) in (("+", "0"), ("*", "1")):
            return left
        kind: Kind = "number" if sign == "/" or "number" in (left.kind, right.kind) else "integer"
        fraction = (left.source, other) if sign == "/" and left.kind == "integer" and type(other) is int else None
        return Term(f"({left.source} {sign} {right.source})", kind, _needs(left, right), fraction)

    return compute


def _comparison(sign: str) -> Callable[["Term", Any], Any]:
    def compare(left: "Term", other: Any) -> "Term":
        right = term_of(other)
        if left.kind == "text":
            if sign not in ("==", "!="):
                raise TypeError("the bulk decoder cannot put texts in order")
            return all_of(*_needs(left, right), f"is_same(work, {left.source}, {right.source}) {sign} True")
        if sign == "!=" and left is right:
            return FALSE
        return all_of(*_needs(left, right), f"{left.source} {sign} {right.source}")

    return compare


@dataclass(slots=True, eq=False)
class Term:
    source: str
    kind: Kind = "integer"
    needs: tuple[str, ...] = ()  # conditions without which it is absent, and its source may not be run
    fraction: tuple[str, int] | None = None  # the integers whose quotient it is

    __add__, __sub__, __mul__ = _arithmetic("+"), _arithmetic("-"), _arithmetic("*")
    __truediv__, __mod__, _divided = _arithmetic("/"), _arithmetic("%"), _arithmetic("//")
    __eq__, __ne__, __lt__, __le__ = _comparison("=="), _comparison("!="), _comparison("<"), _comparison("<=")
    __gt__, __ge__ = _comparison(">"), _comparison(">=")

    def __floordiv__(self, other: Any) -> "Term":
        if self.kind == "integer":
            return self._divided(other)
        return Term(f"floor({(self if other == 1 else self / other).source})", "integer", self.needs)

    def __abs__(self) -> "Term":
        return Term(f"abs({self.source})", self.kind, self.needs)

    def __and__(self, other: "Term") -> "Term":
        return all_of(self.holds.source, other.holds.source)

    def __or__(self, other: "Term") -> "Term":
        return other.holds if self is FALSE else Term(f"({self.holds.source} or {other.holds.source})", "truth")

    def __invert__(self) -> "Term":
        return TRUE if self is FALSE else Term(f"(not {self.holds.source})", "truth")

    def __xor__(self, flip: bool) -> "Term":
        return ~self if flip else self

    def __bool__(self) -> bool:
        raise TypeError("what a declaration does with a raw value must be written in operators alone")

    @property
    def present(self) -> "Term":
        return all_of(*self.needs)

    @property
    def holds(self) -> "Term":
        if self.kind == "truth":
            return self
        return all_of(*self.needs, f"size_of({self.source}) > 0") if self.kind == "text" else self != 0

    def where(self, condition: "Term") -> "Term":
        needs = self.needs if condition is TRUE else (condition.source, *self.needs)
        return Term(self.source, self.kind, needs, self.fraction)

    def counted(self, decimals: int) -> str:
        """Its source as one integer: for a number, the count of that decimal place."""
        whole, parts = self.fraction or (self.source, 1)
        if (self.kind == "number" and not self.fraction) or 10**decimals % parts:
            raise TypeError(f"{self.source} must be rounded to {decimals} decimals")
        return whole if parts == 10**decimals else f"{whole} * {10**decimals // parts}"


TRUE, FALSE, NOTHING = Term("True", "truth"), Term("False", "truth"), Term("0", "integer", ("False",))


def term_of(value: Any) -> Term:
    if isinstance(value, Term):
        return value
    if value is None or isinstance(value, bool):
        return NOTHING if value is None else TRUE if value else FALSE
    return Term(repr(value + 0), "number" if isinstance(value, float) else "integer")


def all_of(*conditions: str) -> Term:
    conditions = tuple(dict.fromkeys(each for each in conditions if each != "True"))
    if not conditions or "False" in conditions:
        return FALSE if conditions else TRUE
    return Term(f"({' and '.join(conditions)})", "truth")


def call(step: str, kind: Kind, *arguments: Any) -> Term:
    terms = list(map(term_of, arguments))
    source, needs = f"{step}(work, {', '.join(term.source for term in terms)})", _needs(*terms)
    return all_of(*needs, source) if kind == "truth" else Term(source, kind, needs)


def choice(condition: Term, then: Term, otherwise: Term) -> Term:
    if otherwise is NOTHING or then is NOTHING:
        return then.where(condition) if otherwise is NOTHING else otherwise.where(~condition)
    if "number" in (then.kind, otherwise.kind):
        counts = (Term(term.counted(6), "integer", term.needs) for term in (then, otherwise))
        return choice(condition, *counts) / 10**6
    present = f"({then.present.source} if {condition.source} else {otherwise.present.source})"
    needs = (present,) if then.needs or otherwise.needs else ()
    return Term(f"({then.source} if {condition.source} else {otherwise.source})", then.kind, needs)


def _needs(*terms: Term) -> tuple[str, ...]:
    return tuple(dict.fromkeys(need for term in terms for need in term.needs))
