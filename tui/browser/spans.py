"""Text in pieces, each with a role that browser.tcss styles. It is never markup, whatever a capture puts in it."""

from collections.abc import Iterable

from rich.cells import cell_len, set_cell_size

from tui.text import printable

Span = tuple[str, str]  # text and role
Spans = list[Span]

ROLES = (
    "cursor", "heading", "muted", "strong", "accent", "good", "note", "warning", "error", "distress", "marked", "lit",
    "second", "third", "resting",
)  # fmt: skip
SIGNS = {"error": "✗", "warning": "▲", "note": "•"}


def plain(spans: Iterable[Span]) -> str:
    return "".join(text for text, _ in spans)


def width_of(spans: Iterable[Span]) -> int:
    text = plain(spans)
    return len(text) if text.isascii() and text.isprintable() else cell_len(printable(text))


def fitted(spans: Spans, width: int, to_right: bool = False) -> Spans:
    """Exactly so wide: padded, or cut with an ellipsis."""
    spare = width - width_of(spans)
    if spare >= 0:
        return [(" " * spare, ""), *spans] if to_right else [*spans, (" " * spare, "")]
    kept: Spans = []
    room = width - 1
    for text, role in spans:
        text = printable(text)
        if cell_len(text) > room:
            return [*kept, (set_cell_size(text, room) + "…", role)] if room >= 0 else []
        kept.append((text, role))
        room -= cell_len(text)
    return kept


def wrapped(spans: Spans, width: int) -> list[Spans]:
    """Lines that break between words."""
    lines: list[Spans] = [[]]
    used = 0
    for text, role in spans:
        words = text.split(" ")
        for word in (*(f"{word} " for word in words[:-1]), words[-1]):
            size = width_of([(word, role)])
            if used and used + size - word.endswith(" ") > width:
                lines.append([])
                used = 0
            if used or word.strip() or len(lines) == 1:
                lines[-1].append((word, role))
                used += size
    return lines


def apart(left: Spans, right: Spans, width: int) -> Spans:
    """One line with these at its two ends. The left gives way."""
    return [*fitted(left, max(width - width_of(right), 0)), *right]
