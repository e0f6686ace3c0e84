"""The identity field, which brings the kind of station, its country, maker and serial number with it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from grammars.vocabulary import FieldInfo, Node, Number, Rule
from grammars.vocabulary.cursor import Cursor
from grammars.vocabulary.numbers import within

from . import forms


class Identity(Number):
    """Thirty bits or nine digits, with a value of nine digits as a string."""

    def __init__(self, width: int, label: str, **options: Any) -> None:
        options.setdefault("counts_as", "mmsi")
        super().__init__(width, label, **options)
        self.kind = "identity"

    def scaled(self, raw: int) -> str:
        return f"{raw:09d}"

    quantity = scaled

    def unscaled(self, value: Any) -> int:
        return int(value)

    def raw_for_nothing(self) -> int:
        if not self.missing:
            raise ValueError("required")
        return super().raw_for_nothing()

    @property
    def legal_text(self) -> str:
        return "nine digits in a form of M.585"

    def fault_of(self, raw: int) -> tuple[Rule | None, str] | None:
        if within(raw, self.missing):
            return None
        station = forms.station(raw)
        if station.form is forms.UNALLOCATED:
            return forms.FORM, f"{self.label} is {raw:09d}; expected {self.legal_text}."
        if station.mid and not station.country:
            return forms.MID, f"{self.label} {raw:09d} has the MID {station.mid}; expected one that is allotted."
        return None

    def infos(self) -> Iterator[FieldInfo]:
        yield from super().infos()
        for part in forms.PARTS if self.listed else ():
            label = f"{self.label}: {part.label if part.label.isupper() else part.label.lower()}"
            yield replace(part, name=f"{self.name}.{part.name}", label=label, repeated=self.repeated)

    def read(self, node: Node, units: bytes, cursor: Cursor) -> None:
        super().read(node, units, cursor)
        if node.value is not None:
            self.describe(node, cursor)

    def describe(self, node: Node, cursor: Cursor) -> None:
        station = forms.station(int(node.value))
        node.text = f"{node.value} ({station})"
        for part in forms.PARTS:
            if (value := getattr(station, part.name)) is not None:
                text = station.form.label if part.name == "kind" else str(value)
                name = f"{self.name}.{part.name}"
                child = Node(name, part.label, node.offset, node.length, None, value, text, part.clause, derived=True)
                node.children.append(child)

    def _parse(self, stream: Cursor, context: Any, path: str) -> Any:
        value = super()._parse(stream, context, path)
        if value is not None:
            for child in stream.trace.latest[self.name].children:
                stream.trace.note(child, listed=self.listed, repeated=self.repeated)
        return value
