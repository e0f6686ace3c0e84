"""The link layer: the copies of each character as they were heard, beside the symbols that were made of them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from struct import Struct
from typing import Literal, Self

from grammars.vocabulary import LOST, FieldInfo, Finding, Rule

from .framing import (
    CHARACTER_BITS,
    DX_PHASING,
    END_OF_SEQUENCE,
    EXPANSION_RX_FILL,
    HIGH_SPEED_PHASING,
    RX_DELAY_SLOTS,
    RX_PHASING,
    character,
    symbol_of,
)

NAME = "link"
UNHEARD = bytes([LOST] * CHARACTER_BITS)  # a slot whose bits are not known
FIRST_FORMAT_SLOT = 2 * len(DX_PHASING)
PHASING = {2 * n: s for n, s in enumerate(DX_PHASING)} | {2 * n + 1: s for n, s in enumerate(RX_PHASING)}  # by slot

COUNTS = (
    FieldInfo("link.dots", "Bits of dot pattern", "integer", clause="M.493 Annex 1 §3.4"),
    FieldInfo("link.phasing", "Phasing characters received", "integer", clause="M.493 Annex 1 §3.2"),
    FieldInfo("link.bad_copies", "Copies that do not spell their symbol", "integer", clause="M.493 Annex 1 §1.2"),
    FieldInfo("link.repaired", "Symbols taken from another copy", "integer", clause="M.493 Annex 1 §1.2"),
    FieldInfo("link.estimated", "Symbols that no copy spells", "integer", clause="M.493 Annex 1 §1.6"),
    FieldInfo("link.lost", "Symbols lost", "integer", clause="M.493 Annex 1 §1.2"),
)
DOTS, PHASING_COUNT, BAD_COPIES, REPAIRED, ESTIMATED, LOST_COUNT = COUNTS

PHASING_RULE = Rule(
    "m493.phasing", "error", "M.493 Annex 1 §3.2",
    "A call opens with six DX characters 125, and RX characters from 111 down to 104.", "link.phasing", "signal",
)  # fmt: skip
DIVERSITY_RULE = Rule(
    "m493.time-diversity", "error", "M.493 Annex 1 §1.2.1",
    "Each character is sent again in the RX stream, after four others.", "link.phasing and dsc.format", "signal",
)  # fmt: skip
CLOSING_RULE = Rule(
    "m493.closing", "error", "M.493 Annex 1 §9",
    "The end of sequence is sent twice more in the DX stream, after the error check.",
    "link.phasing and dsc.eos", "signal",
)  # fmt: skip
FILL_RULE = Rule(
    "m821.rx-fill", "error", "M.821 Annex 1 §2.2.1",
    "The first two RX characters of an expansion are 126.", "link.phasing and dsc.specifier", "signal",
)  # fmt: skip

# Noise turns one valid character into another by two wrong bits at the least, but seldom by three in a clean burst.
BITS_BEYOND_CHANCE = 3
DOTS_BEYOND_CHANCE = 12

State = Literal["good", "repaired", "estimated", "lost"]
Role = Literal["phasing", "call", "expansion", "fill"]


@dataclass(frozen=True)
class Copy:
    slot: int
    stream: str  # "DX" or "RX"; empty where every character is sent once
    bits: bytes
    expected: int
    rule: Rule  # what the sender breaks by putting another character here

    @property
    def symbol(self) -> int | None:
        return symbol_of(self.bits)

    @property
    def is_right(self) -> bool:
        return self.symbol == self.expected


@dataclass(frozen=True)
class Character:
    role: Role
    symbol: int
    copies: tuple[Copy, ...]
    offset: int | None = None  # of its symbol in the message

    @property
    def state(self) -> State:
        right = [copy.is_right for copy in self.copies]
        if self.symbol == LOST:
            return "lost"
        return "estimated" if not any(right) else "good" if all(right) else "repaired"


@dataclass(frozen=True)
class Link:
    """A byte for each bit. Slot 0 is the first phasing character's, heard or not."""

    dots: bytes
    slots: Sequence[bytes]
    call: bytes
    expansion: bytes = b""
    sent_once: bool = False  # as in M.825 Annex 2

    _HEADER = Struct(">?III")

    def pack(self) -> bytes:
        header = self._HEADER.pack(self.sent_once, len(self.call), len(self.expansion), len(self.dots))
        return header + self.call + self.expansion + self.bits

    @classmethod
    def unpack(cls, data: bytes) -> Self:
        """Data that is cut short or garbled gives a link with less in it."""
        sent_once, *lengths = cls._HEADER.unpack_from(data.ljust(cls._HEADER.size, b"\0"))
        parts, rest = [], data[cls._HEADER.size :]
        for length in lengths:
            parts.append(rest[:length])
            rest = rest[length:]
        slots = [rest[end - CHARACTER_BITS : end] for end in range(CHARACTER_BITS, len(rest) + 1, CHARACTER_BITS)]
        return cls(parts[2], slots, parts[0], parts[1], sent_once)

    @property
    def bits(self) -> bytes:
        return self.dots + b"".join(self.slots)

    @cached_property
    def characters(self) -> list[Character]:
        return list(self._sent_once() if self.sent_once else self._sent_twice())

    @cached_property
    def copies(self) -> list[Copy]:
        return sorted((copy for each in self.characters for copy in each.copies), key=lambda copy: copy.slot)

    def trimmed(self) -> Self:
        """Without whatever was heard after the message."""
        return replace(self, slots=self.slots[: self.copies[-1].slot + 1] if self.copies else [])

    def _copies(self, symbol: int, rule: Rule, *slots: int) -> tuple[Copy, ...]:
        streams = ("", "") if self.sent_once else ("DX", "RX")
        return tuple(Copy(n, streams[n % 2], self.slots[n], symbol, rule) for n in slots if n < len(self.slots))

    def _sent_once(self) -> Iterator[Character]:
        for slot, symbol in enumerate(HIGH_SPEED_PHASING):
            yield Character("phasing", symbol, self._copies(symbol, PHASING_RULE, slot))
        for offset, symbol in enumerate(self.call):
            yield Character(
                "call", symbol, self._copies(symbol, DIVERSITY_RULE, len(HIGH_SPEED_PHASING) + offset), offset
            )

    def _sent_twice(self) -> Iterator[Character]:
        for slot, symbol in sorted(PHASING.items()):
            yield Character("phasing", symbol, self._copies(symbol, PHASING_RULE, slot))
        yield from self._part("call", self.call, FIRST_FORMAT_SLOT + 2, 0)
        if self.expansion:
            start = FIRST_FORMAT_SLOT + 2 * (len(self.call) + 3)
            for place, symbol in enumerate(EXPANSION_RX_FILL):
                yield Character("fill", symbol, self._copies(symbol, FILL_RULE, start + 2 * place + 1))
            yield from self._part("expansion", self.expansion, start, len(self.call))

    def _part(self, role: Role, symbols: bytes, first_slot: int, first_offset: int) -> Iterator[Character]:
        for place, symbol in enumerate(symbols):
            slot = first_slot + 2 * place
            firsts = (slot - 2, slot) if role == "call" and not place else (slot,)
            copies = self._copies(symbol, DIVERSITY_RULE, *firsts, *(first + RX_DELAY_SLOTS for first in firsts))
            if place == len(symbols) - 2 and symbol in (*END_OF_SEQUENCE, LOST):
                copies += self._copies(symbol, CLOSING_RULE, slot + 4, slot + 6)
            yield Character(role, symbol, tuple(sorted(copies, key=lambda copy: copy.slot)), first_offset + place)

    def counts(self) -> dict[str, int]:
        content = [each for each in self.characters if each.offset is not None]
        phasing = [copy for each in self.characters if each.role == "phasing" for copy in each.copies]
        states = Counter(each.state for each in content)
        return ({DOTS.name: len(self.dots)} if self.dots else {}) | {
            PHASING_COUNT.name: sum(copy.is_right for copy in phasing),
            BAD_COPIES.name: sum(not copy.is_right for each in content for copy in each.copies),
            REPAIRED.name: states["repaired"],
            ESTIMATED.name: states["estimated"],
            LOST_COUNT.name: states["lost"],
        }

    def departures(self) -> dict[Rule, list[Copy]]:
        """The wrong characters that are plainly the sender's: valid ones, amid a signal that has no damage at all."""
        right = [copy.slot for copy in self.copies if copy.is_right]
        if not right or self.sent_once:
            return {}
        start = 0 if len(self.dots) >= DOTS_BEYOND_CHANCE else right[0]
        heard = [copy for copy in self.copies if start <= copy.slot <= right[-1]]
        if any(copy.symbol is None for copy in heard):
            return {}
        wrong: dict[Rule, list[Copy]] = {}
        for copy in heard:
            if copy.expected < LOST and not copy.is_right:
                wrong.setdefault(copy.rule, []).append(copy)
        return {rule: copies for rule, copies in wrong.items() if sum(map(_wrong_bits, copies)) >= BITS_BEYOND_CHANCE}

    def findings(self) -> list[Finding]:
        return [finding_for(rule, copies) for rule, copies in self.departures().items()]


def _wrong_bits(copy: Copy) -> int:
    return sum(heard != sent for heard, sent in zip(copy.bits, character(copy.expected), strict=True))


def finding_for(rule: Rule, copies: list[Copy]) -> Finding:
    first, others = copies[0], f" {len(copies) - 1} more of its kind follow." if copies[1:] else ""
    text = f"Slot {first.slot} ({first.stream}) holds a clean {first.symbol}; expected {first.expected}.{others}"
    return Finding(rule, text, f"link.slot{first.slot}")
