"""What all fields share: how one takes its units, leaves its node, and is built."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from construct import Construct

from .cursor import LOST, Cursor, Node
from .draft import BuildError, Draft
from .expr import Expr, evaluate
from .info import FieldInfo, Kind
from .rules import Rule

FILLER = 126  # the DSC symbol for "no information"


@dataclass(frozen=True)
class Rest:
    """The width of a field that takes what is left."""

    keep: int = 0  # units to leave for the fields after it
    most: int | None = None
    step: int = 1  # take a multiple of this
    below: int | None = None  # stop at the first unit of this value or more, lost ones apart

    def width(self, cursor: Cursor) -> int:
        width = max(cursor.remaining - self.keep, 0)
        if self.below is not None:
            units = cursor.units[cursor.position : cursor.position + width]
            width = next((place for place, unit in enumerate(units) if self.below <= unit != LOST), width)
        if self.most is not None:
            width = min(width, self.most)
        return width - width % self.step


Width = int | Rest | Expr


def width_at(width: Width, cursor: Cursor) -> int:
    if type(width) is int:
        return width
    return width.width(cursor) if isinstance(width, Rest) else max(evaluate(width, cursor) or 0, 0)


class Word(Construct):
    """A word of the vocabulary. `"name" / word` gives a named copy, so one declaration can serve many messages."""

    name: str

    def __init__(self) -> None:
        super().__init__()
        self.name = ""
        self.flagbuildnone = True  # values come from the Draft, not from construct's nested containers

    def __rtruediv__(self, name: str) -> Self:
        return self.but(name=name)

    def but(self, **changes: Any) -> Self:
        """A copy that differs in these attributes."""
        twin = copy.copy(self)
        twin.__dict__ |= changes
        twin.__dict__.pop("_legal", None)
        return twin

    def infos(self) -> Iterator[FieldInfo]:
        """What it adds to the registry."""
        yield from ()

    def _build(self, obj: Any, stream: Draft, context: Any, path: str) -> None:
        """Most words that take no units build nothing."""


class Field(Word):
    """A run of units with a meaning. A subclass says how they become a raw value, and what that value means."""

    kind: Kind = "integer"
    unit = ""

    def __init__(
        self,
        width: Width,
        label: str,
        *,
        clause: str = "",
        rule: Rule | None = None,
        default: Any = None,
        filler: bool = False,
        repeated: bool = False,
        listed: bool = True,
        counts_as: str = "",
    ) -> None:
        """
        `rule` is broken by an illegal value, in place of the grammar's. `default` is built when no value is given; an
        expression there sees the values given. `filler` allows symbol 126 throughout, for "no information".
        A `repeated` field is a list in the message. One that is not `listed` shows in the tree alone.
        """
        super().__init__()
        self.width, self.label, self.clause, self.rule, self.default = width, label, clause, rule, default
        self.filler, self.repeated, self.listed, self.counts_as = filler, repeated, listed, counts_as

    def raw_of(self, units: bytes, cursor: Cursor) -> Any:
        """None when the units cannot be a field of this type."""
        raise NotImplementedError

    def value_of(self, raw: Any) -> Any:
        return raw

    def text_of(self, raw: Any) -> str:
        value = self.value_of(raw)
        return "not available" if value is None else str(value)

    def fault_of(self, raw: Any) -> tuple[Rule | None, str] | None:
        """The rule that this raw value breaks (None for the grammar's own) and a sentence on it."""
        return None

    def raw_for(self, value: Any) -> Any:
        """The inverse of `value_of`, with None for "not available". Raises ValueError or TypeError if there is none."""
        raise NotImplementedError

    def units_for(self, raw: Any, draft: Draft) -> bytes:
        raise NotImplementedError

    @property
    def legal_text(self) -> str:
        return ""

    @cached_property
    def _legal(self) -> str:
        return self.legal_text

    def info(self) -> FieldInfo:
        return FieldInfo(
            self.name, self.label, self.kind, self.unit, self.clause, self.legal_text,
            repeated=self.repeated, counts_as=self.counts_as,
        )  # fmt: skip

    def infos(self) -> Iterator[FieldInfo]:
        if self.listed:
            yield self.info()

    def _parse(self, stream: Cursor, context: Any, path: str) -> Any:
        trace, start = stream.trace, stream.position
        width = width_at(self.width, stream)
        units = stream.take(width)
        if not units and (trace.cut or not width):
            trace.values[self.name] = trace.raws[self.name] = None
            return None
        offset, length = stream.locate(start, stream.position)
        node = Node(self.name, self.label, offset, length, clause=self.clause or trace.clause, legal=self._legal)
        if len(units) < width:
            self.read_part(node, units, stream)
            if not trace.cut:
                trace.cut = True
                where = "inside" if units else "before"
                found = f"It ends after {trace.count(offset + length)}, {where} “{self.label}”; expected all of that."
                trace.report(trace.faults.short, found, node)
        else:
            self.read(node, units, stream)
        trace.add(node, listed=self.listed, repeated=self.repeated)
        return node.value

    def read_part(self, node: Node, units: bytes, cursor: Cursor) -> None:
        node.raw, node.text = list(units), "cut short"

    def read(self, node: Node, units: bytes, cursor: Cursor) -> None:
        trace = cursor.trace
        if self.filler and units.count(FILLER) == len(units):
            node.raw, node.text = _listed(units), "no information"
        elif (raw := self.raw_of(units, cursor)) is not None:
            node.raw, node.value, node.text = raw, self.value_of(raw), self.text_of(raw)
            if fault := self.fault_of(raw):
                trace.report(fault[0] or self.rule or trace.faults.illegal, fault[1], node)
        elif LOST in units:
            node.raw, node.text = _listed(units), "lost"
        else:
            node.raw, node.text = _listed(units), "not digits"
            found = f"{self.label} holds symbol {max(units)}; expected decimal digits, symbols 0 to 99."
            trace.report(self.rule or trace.faults.illegal, found, node)

    def _build(self, obj: Any, stream: Draft, context: Any, path: str) -> Any:
        order = stream.order
        raw = order.next_of(order.forced, self.name, self.repeated)
        value = order.next_of(order.given, self.name, self.repeated)
        order.used[self.name] += 1
        if raw is None and value is None:
            value = self.default_for(stream)
        if raw is None and value is None and self.filler and isinstance(self.width, int):
            stream.units += bytes([FILLER] * self.width)
            order.values[self.name] = order.raws[self.name] = None
            return None
        try:
            raw = self._legal_raw(value) if raw is None else raw
            stream.units += self.units_for(raw, stream)
            order.values[self.name], order.raws[self.name] = self.value_of(raw), raw
        except (ValueError, TypeError, OverflowError) as error:
            raise BuildError(self._refusal(value if raw is None else raw)) from error
        return value

    def default_for(self, draft: Draft) -> Any:
        if not isinstance(self.default, Expr):
            return self.default
        scope = copy.copy(draft)
        scope.values = {**draft.order.given, **draft.values}
        try:
            return self.default.evaluate(scope)
        except (TypeError, ValueError) as error:
            raise BuildError(f"{' or '.join(dict.fromkeys(self.default.fields()))} is of the wrong type") from error

    def _legal_raw(self, value: Any) -> Any:
        raw = self.raw_for(value)
        fault = self.fault_of(raw)
        if fault and not ((rule := fault[0] or self.rule) and rule.severity == "note"):
            raise ValueError(fault[1])
        return raw

    def _refusal(self, value: Any) -> str:
        problem = "is required" if value is None else f"cannot be {value!r}"
        return f"{self.name} ({self.label}) {problem}" + (f": legal are {self.legal_text}" if self.legal_text else "")


def _listed(units: bytes) -> list[int | None]:
    return [None if unit == LOST else unit for unit in units]
