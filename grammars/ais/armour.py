"""The six-bit armour in which sentences carry a message (IEC 61162-1)."""

ALPHABET = bytes([*range(48, 88), *range(96, 120)])  # the character for each value
PATTERN = "[0-W`-w]"

_BITS = {code: bytes(value >> shift & 1 for shift in range(5, -1, -1)) for value, code in enumerate(ALPHABET)}
_CHARACTERS = {bits: code for code, bits in _BITS.items()}


def bits_of(payload: bytes, length: int | None = None) -> bytes:
    """A byte for each of the first `length` bits. They end before a character that is not in the alphabet."""
    stray = payload.translate(None, ALPHABET)
    sound = payload[: payload.index(stray[0])] if stray else payload
    return b"".join(map(_BITS.__getitem__, sound))[:length]


def payload_of(bits: bytes) -> bytes:
    """Zeros fill the last character."""
    filled = bytes(bits) + bytes(-len(bits) % 6)
    return bytes(_CHARACTERS[filled[start : start + 6]] for start in range(0, len(filled), 6))
