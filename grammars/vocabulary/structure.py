"""Words that arrange fields. construct's own Struct, Switch, If and IfThenElse do the rest."""

from collections.abc import Iterator, Sequence
from typing import Any

import construct
from construct import Construct, IfThenElse, Switch

from .cursor import Cursor, Node, number_of
from .draft import Draft, units_of
from .expr import LENGTH, REMAINING, Expr, evaluate
from .field import Field, Width, Word, width_at
from .numbers import Constant


class Struct(construct.Struct):
    """construct's own, less the nested containers: values go to the trace, and the cursor serves as the context."""

    def _parse(self, stream: Cursor, context: Any, path: str) -> None:
        for part in self.subcons:
            part._parse(stream, stream, path)


def parts_of(word: Construct) -> Sequence[Construct]:
    match word:
        case construct.Struct():
            return word.subcons
        case Switch():
            return [*word.cases.values(), word.default]
        case IfThenElse():
            return [word.thensubcon, word.elsesubcon]
        case OneOf():
            return [body for _, body in word.choices]
        case Enclosure():
            return [word.body]
    return ()


def words_in(*words: Construct) -> Iterator[Construct]:
    """These and all inside them, in order, and each once however often it is used."""
    waiting, seen = list(reversed(words)), set()
    while waiting:
        if (word := waiting.pop()) not in seen:
            seen.add(word)
            yield word
            waiting += reversed(parts_of(word))


def _unbuilt(word: Construct, draft: Draft) -> set[str]:
    """The names inside a word for which a value was given and is still to be built."""
    fields = (inner for inner in words_in(word) if isinstance(inner, Field) and not isinstance(inner, Constant))
    return {name for f in fields for name in (f.name, *_sources(f)) if draft.order.has_more(name, f.repeated)}


def _sources(field: Field) -> Iterator[str]:
    if isinstance(field.default, Expr):
        yield from field.default.fields()


class Enclosure(Word):
    def __init__(self, *parts: Construct) -> None:
        super().__init__()
        self.body = Struct(*parts)

    def _parse(self, stream: Cursor, context: Any, path: str) -> Any:
        return self.body._parse(stream, context, path)

    def _build(self, obj: Any, stream: Draft, context: Any, path: str) -> None:
        self.body._build(None, stream, context, path)


class Group(Enclosure):
    """A branch of the tree. Its fields take its clause unless they name their own."""

    def __init__(self, label: str, *parts: Construct, clause: str = "") -> None:
        super().__init__(*parts)
        self.label, self.clause = label, clause

    def _parse(self, stream: Cursor, context: Any, path: str) -> Any:
        trace = stream.trace
        siblings, outer_clause = trace.siblings, trace.clause
        trace.clause = self.clause or outer_clause
        node = Node(self.name, self.label, 0, 0, clause=trace.clause)
        trace.siblings = node.children
        parsed = super()._parse(stream, context, path)
        trace.siblings, trace.clause = siblings, outer_clause
        if node.children:
            placed = [child for child in node.children if not child.derived] or node.children
            node.offset = min(child.offset for child in placed)
            node.length = max(child.offset + child.length for child in placed) - node.offset
            siblings.append(node)
            trace.latest.setdefault(self.name, node)
        return parsed


class IfPresent(Enclosure):
    """Parsed when its condition holds, by default when any units are left; built when one of its fields is given."""

    def __init__(self, *parts: Construct, when: Expr = REMAINING > 0) -> None:
        super().__init__(*parts)
        self.when = when

    def _parse(self, stream: Cursor, context: Any, path: str) -> Any:
        return super()._parse(stream, context, path) if self.when.evaluate(stream) else None

    def _build(self, obj: Any, stream: Draft, context: Any, path: str) -> None:
        if _unbuilt(self.body, stream):
            super()._build(obj, stream, context, path)


class Repeat(IfPresent):
    """IfPresent, over and over."""

    def _parse(self, stream: Cursor, context: Any, path: str) -> None:
        start = -1
        while stream.position > start and self.when.evaluate(stream):
            start = stream.position
            self.body._parse(stream, context, path)

    def _build(self, obj: Any, stream: Draft, context: Any, path: str) -> None:
        # The first field leads: there is one round for each of its values.
        leader = next(word for word in words_in(self.body) if isinstance(word, Field))
        while stream.order.has_more(leader.name, leader.repeated):
            self.body._build(None, stream, context, path)


class OneOf(Word):
    """Layouts that the units themselves tell apart.

    The first whose guard holds is parsed; the last guard is usually True. The one that uses the most of the values
    given is built, and the first of several equals.
    """

    def __init__(self, *choices: tuple[Expr | bool, Construct]) -> None:
        super().__init__()
        self.choices = [(guard, Struct(body)) for guard, body in choices]

    def _parse(self, stream: Cursor, context: Any, path: str) -> None:
        for guard, body in self.choices:
            if evaluate(guard, stream):
                body._parse(stream, context, path)
                return

    def _build(self, obj: Any, stream: Draft, context: Any, path: str) -> None:
        max(parts_of(self), key=lambda body: len(_unbuilt(body, stream)))._build(None, stream, context, path)


class Window(Enclosure):
    """A stretch of known width: its fields cannot read beyond it, and what they leave of it is surplus."""

    def __init__(self, width: Width, *parts: Construct) -> None:
        super().__init__(*parts)
        self.width = width

    def _parse(self, stream: Cursor, context: Any, path: str) -> Any:
        outer_end, end = stream.end, stream.position + width_at(self.width, stream)
        stream.end = min(end, outer_end)
        parsed = super()._parse(stream, context, path)
        stream.sweep()
        stream.position, stream.end = end, outer_end
        return parsed

    def _build(self, obj: Any, stream: Draft, context: Any, path: str) -> None:
        super()._build(obj, stream, context, path)
        if self.width is LENGTH:
            stream.order.length = stream.length


class Recoded(Enclosure):
    """Units that turn into other units before fields read them. Nodes still point at the units as they were sent."""

    radix: int

    def __init__(self, width: Width, *parts: Construct) -> None:
        super().__init__(*parts)
        self.width = width

    def unpack(self, units: bytes) -> tuple[bytes, Sequence[tuple[int, int]]]:
        """The inner units, and for each the start and end of the outer units that it came from."""
        raise NotImplementedError

    def pack(self, units: bytes) -> bytes:
        raise NotImplementedError

    def _parse(self, stream: Cursor, context: Any, path: str) -> Any:
        start = stream.position
        units, spans = self.unpack(stream.take(width_at(self.width, stream)))
        inner = stream.inner(units, self.radix, start, spans)
        parsed = super()._parse(inner, context, path)
        inner.sweep()
        return parsed

    def _build(self, obj: Any, stream: Draft, context: Any, path: str) -> None:
        inner = Draft(self.radix, stream.order)
        super()._build(obj, inner, context, path)
        stream.units += self.pack(bytes(inner.units))


def even_spans(count: int, per_unit: int) -> list[tuple[int, int]]:
    return [(place, place + 1) for place in range(count) for _ in range(per_unit)]


class Bits(Recoded):
    """Symbols read as seven bits each, the highest first."""

    radix = 2
    per_unit = 7

    def unpack(self, units: bytes) -> tuple[bytes, Sequence[tuple[int, int]]]:
        size = self.per_unit
        bits = (units_of(unit, 2, size) if unit < 2**size else bytes([unit] * size) for unit in units)
        return b"".join(bits), even_spans(len(units), size)

    def pack(self, units: bytes) -> bytes:
        size = self.per_unit
        return bytes(number_of(units[start : start + size], 2) or 0 for start in range(0, len(units), size))
