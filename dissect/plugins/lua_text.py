"""Python values as Lua source."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any

_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_KEYWORD = re.compile(
    "and|break|do|else|elseif|end|false|for|function|goto|if|in|local|nil|not|or|repeat|return|then|true|until|while"
)
_PLAIN = frozenset(range(0x20, 0x7F)) - set(b'"\\')
_LONGEST_INLINE = 80  # characters


class NoMirror(NotImplementedError):
    """A grammar uses something that the Lua interpreter does not know."""


class Source(str):
    """Lua that is written as it stands."""


def quoted(text: str | bytes) -> str:
    """All but plain ASCII is escaped, with three digits so that a digit may follow."""
    data = text.encode() if isinstance(text, str) else text
    return '"' + "".join(chr(byte) if byte in _PLAIN else f"\\{byte:03d}" for byte in data) + '"'


class Chunk:
    """A module of data. A long value gets a line of its own, and is then shared by all that hold an equal one."""

    def __init__(self, convert: Callable[[Any], Any]) -> None:
        """`convert` turns any other kind of value into plain data."""
        self._convert = convert
        self._places: dict[str, int] = {}

    def text_of(self, value: Any) -> str:
        match value:
            case Source():
                return value
            case None:
                return "nil"
            case bool():
                return str(value).lower()
            case int() | float() if math.isfinite(value):
                return repr(value + 0)
            case str() | bytes():
                return quoted(value)
            case Mapping():
                return self._shared(self.inline(value))
            case list() | tuple():
                return self._shared("{" + ", ".join(map(self.text_of, value)) + "}")
        return self.text_of(self._convert(value))

    def inline(self, table: Mapping[Any, Any]) -> Source:
        """A table that nothing else shares."""
        entries = (f"{self._key(key)}={self.text_of(value)}" for key, value in table.items() if value is not None)
        return Source("{" + ", ".join(entries) + "}")

    def call(self, function: str, *arguments: Any) -> Source:
        return self._shared(f"{function}({', '.join(map(self.text_of, arguments))})", always=True)

    def returning(self, value: Any) -> str:
        result = self.text_of(value)
        lines = (f"d[{place}] = {text}\n" for text, place in self._places.items())
        return f"local d = {{}}\n{''.join(lines)}return {result}\n"

    def _key(self, key: Any) -> str:
        is_name = isinstance(key, str) and _NAME.fullmatch(key) and not _KEYWORD.fullmatch(key)
        return key if is_name else f"[{self.text_of(key)}]"

    def _shared(self, text: str, always: bool = False) -> Source:
        if always or len(text) > _LONGEST_INLINE:
            text = f"d[{self._places.setdefault(text, len(self._places) + 1)}]"
        return Source(text)
