"""Fields of characters, and fields of uninterpreted data."""

from dataclasses import dataclass
from typing import Any

from .cursor import LOST, Cursor, Node, number_of
from .draft import Draft, units_of
from .field import Field, Rest, Width
from .rules import Rule

UNREADABLE = "\N{REPLACEMENT CHARACTER}"


@dataclass(frozen=True)
class Alphabet:
    characters: str  # by code, with UNREADABLE for a code that is not used
    units: int = 1  # in one character
    pad: str = " "  # fills unused places; any pad but a space also ends the text

    def character(self, code: int | None) -> str:
        return self.characters[code] if code is not None and code < len(self.characters) else UNREADABLE


class Text(Field):
    """Its raw value is every character sent, padding included."""

    kind = "text"

    def __init__(
        self, width: Width, label: str, alphabet: Alphabet, *, padding: Rule | None = None, **options: Any
    ) -> None:
        """`padding` is broken by spaces in place of the alphabet's pad, and by characters after that pad."""
        super().__init__(width, label, **options)
        self.alphabet, self.padding = alphabet, padding

    def read_part(self, node: Node, units: bytes, cursor: Cursor) -> None:
        node.raw = self._spell(units, cursor)
        node.value = self.value_of(node.raw)
        node.text = f"{node.value or ''} (cut short)"

    def read(self, node: Node, units: bytes, cursor: Cursor) -> None:
        if LOST in units and cursor.radix <= LOST:  # an unreadable character is then not the sender's fault
            node.raw = self._spell(units, cursor)
            node.value, node.text = self.value_of(node.raw), self.text_of(node.raw)
        else:
            super().read(node, units, cursor)

    def raw_of(self, units: bytes, cursor: Cursor) -> str:
        return self._spell(units, cursor)

    def _spell(self, units: bytes, cursor: Cursor) -> str:
        step = self.alphabet.units
        starts = range(0, len(units) - step + 1, step)
        codes = (number_of(units[start : start + step], cursor.radix, cursor.little_endian) for start in starts)
        return "".join(map(self.alphabet.character, codes))

    def value_of(self, raw: str) -> str | None:
        pad = self.alphabet.pad
        return (raw if pad == " " else raw.partition(pad)[0]).rstrip(" ") or None

    def misfilled(self, raw: str) -> bool:
        text = raw.rstrip(self.alphabet.pad)
        return self.alphabet.pad != " " and (self.alphabet.pad in text or text.endswith(" "))

    def fault_of(self, raw: str) -> tuple[Rule | None, str] | None:
        if UNREADABLE in raw:
            return None, f"Character {raw.index(UNREADABLE) + 1} of {self.label} is unassigned; expected one in use."
        if self.padding and self.misfilled(raw):
            return self.padding, f"{self.label} is “{raw}”; expected only “{self.alphabet.pad}” after the text."
        return None

    @property
    def most_characters(self) -> int | None:
        units = self.width.most if isinstance(self.width, Rest) else self.width
        return units // self.alphabet.units if isinstance(units, int) else None

    @property
    def legal_text(self) -> str:
        return "" if self.most_characters is None else f"up to {self.most_characters} characters of its alphabet"

    def raw_for(self, value: Any) -> str:
        text = "" if value is None else value
        if not isinstance(text, str) or (self.alphabet.pad != " " and self.alphabet.pad in text):
            raise ValueError("not text of this alphabet")
        return text

    def units_for(self, raw: str, draft: Draft) -> bytes:
        alphabet, most = self.alphabet, self.most_characters
        if most is not None and len(raw) > most:
            raise ValueError("too long")
        text = raw.ljust(most or 0, alphabet.pad) if isinstance(self.width, int) else raw
        codes = map(alphabet.characters.index, text)
        return b"".join(units_of(code, draft.radix, alphabet.units, draft.little_endian) for code in codes)


class Data(Field):
    """Units shown in hexadecimal: two digits for a symbol or byte, one for four bits with zeros to fill the last."""

    kind = "text"

    def raw_of(self, units: bytes, cursor: Cursor) -> str | None:
        if max(units) >= cursor.radix:
            return None
        if cursor.radix > 2:
            return units.hex()
        filled = units + bytes(-len(units) % 4)
        return f"{number_of(filled, 2):0{len(filled) // 4}x}"

    @property
    def legal_text(self) -> str:
        units = self.width.most if isinstance(self.width, Rest) else self.width
        return "hexadecimal digits" + (f" for up to {units} units" if isinstance(units, int) else "")

    def raw_for(self, value: Any) -> str:
        return "" if value is None else value

    def units_for(self, raw: str, draft: Draft) -> bytes:
        units = bytes.fromhex(raw) if draft.radix > 2 else units_of(int("0" + raw, 16), 2, 4 * len(raw))
        most = self.width.most if isinstance(self.width, Rest) else self.width
        if max(units, default=0) >= draft.radix:
            raise ValueError("a unit is too large")
        if not isinstance(most, int):
            return units
        if len(units) > most + (3 if draft.radix == 2 else 0) or any(units[most:]):
            raise ValueError("too long")
        return units[:most].ljust(most if isinstance(self.width, int) else 0, b"\0")
