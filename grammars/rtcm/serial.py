"""The serial form of differential corrections (ITU-R M.823, which is RTCM 2): bytes of six bits, words of thirty."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from construct import Construct

from grammars.vocabulary import LOST, Number, Rule, field
from grammars.vocabulary.cursor import Cursor, number_of
from grammars.vocabulary.draft import Draft, units_of
from grammars.vocabulary.structure import Enclosure

CLAUSE = "M.823"
_CARRIED = "vts.expansion == 2 or hsvts.command == 124"
FRAMING = Rule("m823.framing", "warning", CLAUSE, "Corrections are whole messages, in bytes of 64 to 127.", _CARRIED)
PARITY = Rule("m823.parity", "error", CLAUSE, "Each word of 30 bits ends in its six parity bits.", "rtcm.type")

PREAMBLE = 0b01100110
BYTE_MARK, BYTE_BITS = 0b1000000, 6
DATA_BITS, WORD_BITS = 24, 30
HEADER_WORDS = 2
TEXT_TYPE = 16  # its last word is filled with zeros, and any other with ones and zeros in turn

BEFORE = "rtcm.bits_before" / Number(
    2, "Last two bits of the word before (inferred)", repeated=True, default=field("rtcm.bits_before")
)
PARITY_ERRORS = "rtcm.parity_errors" / Number(
    6, "Pattern of parity errors", legal=[0], meanings={0: "none"}, rule=PARITY, repeated=True, listed=False
)

# For each parity bit, which of the last two bits of the word before, and which data bits, it is the sum of.
PARITY_SUMS = (
    (0, (1, 2, 3, 5, 6, 10, 11, 12, 13, 14, 17, 18, 20, 23)),
    (1, (2, 3, 4, 6, 7, 11, 12, 13, 14, 15, 18, 19, 21, 24)),
    (0, (1, 3, 4, 5, 7, 8, 12, 13, 14, 15, 16, 19, 20, 22)),
    (1, (2, 4, 5, 6, 8, 9, 13, 14, 15, 16, 17, 20, 21, 23)),
    (1, (1, 3, 5, 6, 7, 9, 10, 14, 15, 16, 17, 18, 21, 22, 24)),
    (0, (3, 5, 6, 8, 9, 10, 11, 13, 15, 19, 22, 23, 24)),
)


def _sum(*bits: int) -> int:
    return LOST if LOST in bits else sum(bits) % 2


def _parity(data: bytes, before: bytes, plus: bytes) -> bytes:
    sums = zip(PARITY_SUMS, plus, strict=True)
    return bytes(_sum(extra, before[old], *(data[place - 1] for place in places)) for (old, places), extra in sums)


def _flipped(data: bytes, before: bytes) -> bytes:
    """Data is sent upside down after a word that ends in a one."""
    return bytes(_sum(bit, before[1]) for bit in data)


@dataclass(frozen=True)
class _Words:
    """Whole words, after the two bits that ended the word before them."""

    start: int
    before: bytes
    data: bytes
    errors: bytes  # six bits a word, set where a parity bit is wrong

    @classmethod
    def at(cls, bits: bytes, start: int, before: bytes, count: int) -> "_Words":
        data, errors, last = b"", b"", before
        for place in range(start, min(start + count * WORD_BITS, len(bits) - WORD_BITS + 1), WORD_BITS):
            word = bits[place : place + WORD_BITS]
            data += _flipped(word[:DATA_BITS], last)
            errors += _parity(data[-DATA_BITS:], last, word[DATA_BITS:])
            last = word[-2:]
        return cls(start, before, data, errors)

    @property
    def end(self) -> int:
        return self.start + len(self.data) + len(self.errors)

    @property
    def spans(self) -> list[tuple[int, int]]:
        """The byte that each bit of `before + data + errors` came from."""
        places = sorted(range(self.start, self.end), key=lambda place: (place - self.start) % WORD_BITS >= DATA_BITS)
        return [(place // BYTE_BITS, place // BYTE_BITS + 1) for place in (self.start, self.start, *places)]


def _header_at(bits: bytes, start: int) -> _Words | None:
    """The bits before a message that was cut from a stream are gone, but its preamble and parity give them away."""
    inverted = {PREAMBLE: 0, PREAMBLE ^ 0xFF: 1}.get(number_of(bits[start : start + 8], 2) or 0)
    if inverted is None or start + HEADER_WORDS * WORD_BITS > len(bits):
        return None
    guesses = (_Words.at(bits, start, bytes([guess, inverted]), HEADER_WORDS) for guess in (0, 1))
    return min(guesses, key=lambda words: words.errors.count(1))


def _messages(bits: bytes) -> Iterator[_Words]:
    """A message may start at any bit. One with a faulty header is believed only where a message is due."""
    due = 0
    while True:
        headers = (_header_at(bits, start) for start in range(due, len(bits)))
        sound = next((header for header in headers if header and not any(header.errors)), None)
        room = bits[: sound.start] if sound else bits
        doubtful = _header_at(room, due)
        if not (header := doubtful or sound):
            return
        following = number_of(header.data[40:45], 2) or 0
        message = _Words.at(room if doubtful else bits, header.start, header.before, HEADER_WORDS + following)
        yield message
        due = message.end


def _serial(bits: bytes) -> bytes:
    starts = range(0, len(bits), BYTE_BITS)
    return bytes(BYTE_MARK | (number_of(bits[start : start + BYTE_BITS], 2, True) or 0) for start in starts)


class SerialMessages(Enclosure):
    """All the symbols that are left, as messages.

    `message` reads each as bits: the two before it, the data of all its words, then each word's six parity errors.
    `between` reads each run of symbols that belongs to no message.
    """

    def __init__(self, message: Construct, between: Construct) -> None:
        super().__init__(message, between)
        self.message, self.between = message, between

    def _parse(self, stream: Cursor, context: Any, path: str) -> None:
        origin = done = stream.position
        symbols = stream.take(stream.remaining)
        bits = b"".join(
            units_of(symbol, 2, BYTE_BITS, True) if BYTE_MARK <= symbol < LOST else bytes([LOST] * BYTE_BITS)
            for symbol in symbols
        )
        for words in _messages(bits):
            self._skip(stream, done, origin + words.start // BYTE_BITS, context, path)
            inner = stream.inner(words.before + words.data + words.errors, 2, origin, words.spans)
            self.message._parse(inner, context, path)
            done = origin - (-words.end // BYTE_BITS)
        self._skip(stream, done, stream.end, context, path)
        if stray := [symbol for symbol in symbols if symbol < BYTE_MARK]:
            found = f"The corrections hold symbol {stray[0]}; expected only 64 to 127."
            stream.trace.report(FRAMING, found, stream.trace.siblings[-1])

    def _skip(self, stream: Cursor, start: int, end: int, context: Any, path: str) -> None:
        if start < end:
            spans = [(place, place + 1) for place in range(end - start)]
            self.between._parse(stream.inner(stream.units[start:end], stream.radix, start, spans), context, path)

    def _build(self, obj: Any, stream: Draft, context: Any, path: str) -> None:
        order, sent = stream.order, b""
        while not sent or order.has_more("rtcm.type", True):
            order.values[BEFORE.name] = number_of(sent[-2:], 2)
            draft = Draft(2, replace(order, forced={**order.forced, PARITY_ERRORS.name: None}))  # the data alone
            self.message._build(None, draft, context, path)
            before, data = bytes(draft.units[:2]), bytes(draft.units[2:])
            fill = b"\0\0" if order.values["rtcm.type"] == TEXT_TYPE else b"\1\0"
            data += fill * (-len(data) % DATA_BITS // 2)
            for start in range(0, len(data), DATA_BITS):
                word, errors = data[start : start + DATA_BITS], Draft(2, order)
                PARITY_ERRORS._build(None, errors, context, path)
                sent += _flipped(word, before) + _parity(word, before, bytes(errors.units))
                before = sent[-2:]
        stream.units += _serial(sent)
