"""The stream that a grammar builds into."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


class BuildError(ValueError):
    """The values given do not make a message."""


@dataclass
class Order:
    """What to build: values by field name, and raw values that are sent whether or not they are legal."""

    given: Mapping[str, Any]
    forced: Mapping[str, Any]
    values: dict[str, Any] = field(default_factory=dict)
    raws: dict[str, Any] = field(default_factory=dict)
    used: Counter[str] = field(default_factory=Counter)
    length: int | None = None  # set where the message proper ends before the frame does

    def next_of(self, source: Mapping[str, Any], name: str, repeated: bool) -> Any:
        value = source.get(name)
        if not repeated:
            return value
        items = value if isinstance(value, list) else [value]
        return items[self.used[name]] if self.used[name] < len(items) else None

    def has_more(self, name: str, repeated: bool) -> bool:
        """Whether a value of this name has yet to be built."""
        value = self.forced.get(name, self.given.get(name))
        count = len(value) if repeated and isinstance(value, list) else value is not None
        return self.used[name] < count


class Draft:
    """Units built so far. To an expression it looks like a Cursor with nothing ahead."""

    remaining = 0

    def __init__(self, radix: int, order: Order, little_endian: bool = False) -> None:
        self.radix, self.order, self.little_endian = radix, order, little_endian
        self.units = bytearray()
        self.values, self.raws = order.values, order.raws

    @property
    def length(self) -> int:
        return len(self.units)

    def ahead(self, offset: int, width: int) -> None:
        return None


def units_of(number: int, radix: int, width: int, little_endian: bool = False) -> bytes:
    units = bytes(number // radix**place % radix for place in range(width))
    return units if little_endian else units[::-1]
