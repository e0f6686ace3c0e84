"""From merged DSC symbols to a frame, for every source that has symbols."""

from collections.abc import Iterable
from dataclasses import replace

from dissect.frames import Frame
from grammars.dsc import merged
from grammars.vocabulary import LOST

Symbols = Iterable[int | None]  # None, or 255, for a lost one


def units_of(symbols: Symbols) -> bytes:
    return bytes(LOST if symbol is None else symbol for symbol in symbols)


def call_frame(symbols: Symbols, expansion: Symbols | None = None, origin: Frame | None = None) -> Frame:
    """The frame of a DSC, VTS or ATIS call, with the time, text and carrier of `origin`.

    Without `expansion`, the symbols are as a log writes them: the format specifier once or twice, and perhaps the
    repeats of the end of sequence and an expansion. With it, even an empty one, both parts are taken as they are.
    """
    if expansion is None:
        call, rest = merged.split(merged.with_one_format(units_of(symbols)))
    else:
        call, rest = units_of(symbols), units_of(expansion)
    integrity = merged.integrity_of(call, rest if rest and rest[0] >= 100 else b"")
    frame = origin or Frame("", b"")
    return replace(frame, grammar=merged.grammar_of(call), data=call + rest, length=len(call), integrity=integrity)
