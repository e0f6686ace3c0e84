"""How symbols go on the air: ten-bit characters, phasing, time diversity and the error check (M.493 Annex 1)."""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import xor

CHARACTER_BITS = 10
SYMBOLS = 128
NO_INFORMATION = 126

ACK_REQUESTED, ACK_GIVEN, NO_ACK = 117, 122, 127
END_OF_SEQUENCE = (ACK_REQUESTED, ACK_GIVEN, NO_ACK)

DX_PHASING = (125,) * 6
RX_PHASING = tuple(range(111, 103, -1))
# An M.821 expansion has no phasing; its first two RX slots are filled (M.821 §2.2.1).
EXPANSION_RX_FILL = (NO_INFORMATION,) * 2
# M.825 Annex 2 sends every symbol once, after this matching sequence.
HIGH_SPEED_PHASING = (125,) * 4
RX_DELAY_SLOTS = 5


def character(symbol: int) -> tuple[int, ...]:
    """The ten bits in the order sent: the symbol, lowest bit first, then its count of zeros, highest first."""
    information = tuple(symbol >> place & 1 for place in range(7))
    zeros = information.count(0)
    return (*information, *(zeros >> place & 1 for place in (2, 1, 0)))


_SYMBOL_OF = {character(symbol): symbol for symbol in range(SYMBOLS)}


def symbol_of(bits: Iterable[int]) -> int | None:
    """The symbol that ten bits spell, or None when their check bits are wrong."""
    return _SYMBOL_OF.get(tuple(bits))


def error_check(symbols: Iterable[int]) -> int:
    """The error-check character over one format specifier, the content and one end of sequence (§10.2)."""
    return reduce(xor, symbols, 0)


def call_slots(call: Sequence[int]) -> list[int]:
    """Every slot after the dots, for a call written as format specifier (once) to error-check character."""
    return _interleave(DX_PHASING, RX_PHASING, [call[0], *call])


def expansion_slots(expansion: Sequence[int]) -> list[int]:
    """The slots that follow a call's last one, for an expansion written as specifier to error-check character."""
    return _interleave((), EXPANSION_RX_FILL, expansion)


def _interleave(dx_lead: Sequence[int], rx_lead: Sequence[int], symbols: Sequence[int]) -> list[int]:
    end_of_sequence = symbols[-2]
    dx = [*dx_lead, *symbols, end_of_sequence, end_of_sequence]
    rx = [*rx_lead, *symbols]
    return [slot for pair in zip(dx, rx, strict=True) for slot in pair]
