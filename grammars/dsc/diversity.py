"""Makes one call of the DX and RX streams, by hard decisions (M.493 Annex 1 §1.2, §3.3)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

from grammars.vocabulary import LOST

from .expansion import MESSAGES
from .framing import DX_PHASING, END_OF_SEQUENCE, NO_INFORMATION, RX_DELAY_SLOTS, RX_PHASING
from .link import FIRST_FORMAT_SLOT, PHASING
from .merged import integrity_of, split

FORMAT_SLOTS = tuple(FIRST_FORMAT_SLOT + slot for slot in (0, 2, RX_DELAY_SLOTS, 2 + RX_DELAY_SLOTS))
RX_PHASING_SLOT = {symbol: slot for slot, symbol in PHASING.items() if symbol in RX_PHASING}
ENOUGH_PHASING = 3
MOST_GUESSES = 3  # each doubles the chance that the seven bits of the error check pass a wrong call


def phasing_start(heard: Sequence[int]) -> int | None:
    """Where slot 0 of the first call lies in a run of characters. It is negative if the run starts after that."""

    def at(place: int) -> int:
        return heard[place] if 0 <= place < len(heard) else LOST

    def matches(start: int, lowest_slot: int = 0) -> int:
        return sum(at(start + slot) == symbol for slot, symbol in PHASING.items() if slot >= lowest_slot)

    def merit(start: int) -> tuple[int, int]:
        # A receiver that hunts for the phasing may log a character twice, so the last of them count for most.
        formats = Counter(symbol for slot in FORMAT_SLOTS if 100 <= (symbol := at(start + slot)) < LOST)
        return matches(start, FIRST_FORMAT_SLOT - 1) + max(formats.values(), default=0), matches(start)

    starts = (place - RX_PHASING_SLOT[symbol] for place, symbol in enumerate(heard) if symbol in RX_PHASING_SLOT)
    found = [start for start in dict.fromkeys(starts) if matches(start) >= ENOUGH_PHASING]
    return max((start for start in found if start < found[0] + len(PHASING)), key=merit, default=None)


def merge(slots: bytes) -> tuple[bytes, bytes]:
    """The call and its expansion, from the character in each slot. The error check judges copies that differ."""
    formats = Counter(slots[slot] for slot in FORMAT_SLOTS if slot < len(slots) and slots[slot] != LOST)
    dx = slots[FIRST_FORMAT_SLOT + 4 :: 2]
    rx = slots[FIRST_FORMAT_SLOT + 4 + RX_DELAY_SLOTS :: 2].ljust(len(dx), bytes([LOST]))
    copies = [[symbol for symbol, _ in formats.most_common()]] if len(slots) > FIRST_FORMAT_SLOT else []
    copies += [list(dict.fromkeys(symbol for symbol in pair if symbol != LOST)) for pair in zip(dx, rx, strict=True)]
    choices = [_without_fill(symbols) or [LOST] for symbols in copies]

    undisputed = _parts(bytes(symbols[0] if len(symbols) == 1 else LOST for symbols in choices))
    best = undisputed
    for attempt in map(_parts, _attempts(choices)):
        if integrity_of(*attempt) == "verified":
            return attempt
        if best is undisputed and integrity_of(attempt[0]) == "verified":
            best = attempt[0], undisputed[1]
    return best


def _without_fill(symbols: list[int]) -> list[int]:
    """The repeats of the end of sequence have no RX copy: an expansion's filler, or noise, stands there."""
    return symbols[:1] if symbols[1:] == [NO_INFORMATION] and symbols[0] in END_OF_SEQUENCE else symbols


def _attempts(choices: list[list[int]]) -> Iterator[bytes]:
    disputed = [place for place, symbols in enumerate(choices) if len(symbols) > 1][:MOST_GUESSES]
    attempt = bytearray(symbols[0] for symbols in choices)
    for guesses in product(*(choices[place][:2] for place in disputed)):
        for place, guess in zip(disputed, guesses, strict=True):
            attempt[place] = guess
        yield bytes(attempt)
    yield bytes(symbols[-1] for symbols in choices)


def _parts(symbols: bytes) -> tuple[bytes, bytes]:
    """What follows a call is noise, unless it starts as an expansion does, or ends as one."""
    call, rest = split(symbols)
    end = next((place for place, symbol in enumerate(rest) if symbol in END_OF_SEQUENCE), None)
    expansion = rest if end is None else rest[: end + 2]
    if DX_PHASING[0] in expansion[:-1] or not expansion or expansion[0] < 100:
        return call, b""
    starts_well = expansion[0] in MESSAGES and len(expansion[:4].replace(bytes([LOST]), b"")) >= 3
    ends_well = end is not None and end > 1 and rest[end + 2 : end + 3] == rest[end : end + 1]
    return call, expansion if starts_well or ends_well else b""
