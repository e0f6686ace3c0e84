"""As much of Thrift's compact protocol as Parquet's metadata needs."""

from typing import NamedTuple

_TRUE, _FALSE, _I32, _I64, _BINARY, _LIST, _STRUCT = 1, 2, 5, 6, 8, 9, 12


class I64(NamedTuple):
    """A plain int is written as 32 bits."""

    number: int


class Struct(NamedTuple):
    encoded: bytes


Value = bool | int | I64 | str | bytes | Struct | list


def struct(fields: dict[int, Value | None]) -> Struct:
    """Fields by their ids, which rise in steps of less than 16."""
    encoded, last = bytearray(), 0
    for number, value in fields.items():
        if value is not None:
            kind, content = _encoded(value)
            encoded.append(number - last << 4 | kind)
            encoded += content
            last = number
    return Struct(bytes(encoded) + b"\0")


def varint(number: int) -> bytes:
    encoded = bytearray()
    while number > 0x7F:
        encoded.append(number & 0x7F | 0x80)
        number >>= 7
    encoded.append(number)
    return bytes(encoded)


def _encoded(value: Value) -> tuple[int, bytes]:
    """Metadata has no negative numbers, so zigzag coding only doubles them."""
    match value:
        case bool():
            return _TRUE if value else _FALSE, b""
        case int():
            return _I32, varint(value * 2)
        case I64():
            return _I64, varint(value.number * 2)
        case Struct():
            return _STRUCT, value.encoded
        case str():
            return _encoded(value.encode())
        case bytes():
            return _BINARY, varint(len(value)) + value
    items = [_encoded(item) for item in value]
    kind = items[0][0] if items else _STRUCT
    head = bytes([len(items) << 4 | kind]) if len(items) < 15 else bytes([0xF0 | kind]) + varint(len(items))
    return _LIST, head + b"".join(content for _, content in items)
