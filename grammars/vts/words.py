"""Two words for data that says its own length and is cut into pieces."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from construct import Construct, Struct

from grammars.vocabulary import Number, Text
from grammars.vocabulary.draft import Draft
from grammars.vocabulary.structure import Enclosure


class Counted(Enclosure):
    """A count and what follows it. Unless it is forced, the count is built as `measure` of the draft of the rest."""

    def __init__(self, count: Number, *parts: Construct, measure: Callable[[Draft], int]) -> None:
        super().__init__(count, *parts)
        self.count, self.rest, self.measure = count, Struct(*parts), measure

    def _build(self, obj: Any, stream: Draft, context: Any, path: str) -> None:
        order, count = stream.order, self.count
        order.values[count.name] = order.next_of(order.given, count.name, count.repeated)
        rest = Draft(stream.radix, order)
        self.rest._build(None, rest, context, path)
        head = Draft(stream.radix, replace(order, given={}))
        count.but(default=self.measure(rest))._build(None, head, context, path)
        stream.units += head.units + rest.units


class Verbatim(Text):
    """Text that keeps its last spaces, since the next block may go on from them."""

    def value_of(self, raw: str) -> str | None:
        return raw or None
