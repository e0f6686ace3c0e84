"""Bytes to numbered lines of text, whatever the encoding, the line ends and the chunking."""

import codecs

import numpy as np
import polars as pl

from dissect import limits

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_AS_LATIN_1 = "seashark-latin-1"
_NOT_TEXT = bytes([*range(1, 9), *range(14, 27), *range(28, 32), 127])


def _as_latin_1(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error(_AS_LATIN_1, _as_latin_1)


def encoding_of(head: bytes) -> str:
    """UTF-16 shows by its mark or by its NULs. All else is read as UTF-8, and what is not valid there as Latin-1."""
    sample = head[:4096]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    for mark, encoding in _MARKS.items():
        if sample.startswith(mark) and (even or odd or len(sample) < 8):  # without NULs, the mark is serial noise
            return encoding
    if max(even, odd) > 0.4 * len(sample) and min(even, odd) < 0.05 * len(sample):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def is_binary(head: bytes) -> bool:
    """Serial noise is allowed for: one sentence among it makes a log."""
    controls = len(head) - len(head.translate(None, _NOT_TEXT))
    has_sentence = any(start in head for start in (b"VDM,", b"VDO,", b"DSC,", b"$GP"))
    return len(head) > 256 and controls > len(head) / 16 and encoding_of(head) == "utf-8" and not has_sentence


def _lines_in(text: str) -> pl.Series:
    """The last is what follows the last line end."""

    def split(at: str) -> pl.Series:
        return pl.Series([text]).str.split(at).explode(empty_as_null=False)

    if "\r" not in text:
        return split("\n")
    lines = split("\r\n")
    codes = np.frombuffer(text.encode(errors="replace"), np.uint8)
    if len(lines) - 1 == np.count_nonzero(codes == ord("\r")) == np.count_nonzero(codes == ord("\n")):
        return lines
    return _lines_in(text.replace("\r\n", "\n").replace("\r", "\n"))


class LineSplitter:
    def __init__(self, encoding: str | None = None) -> None:
        self._encoding = encoding
        self._decoder: codecs.IncrementalDecoder | None = None
        self._head = b""
        self._partial = ""
        self._after_return = False
        self.count = 0

    def feed(self, data: bytes, final: bool = False) -> pl.DataFrame:
        """The lines that are now whole. One that is over the limit comes cut to one character more than that."""
        if self._decoder is None:
            data = self._head = self._head + data
            if len(data) < 8 and not final:
                return self._numbered([])
            encoding = self._encoding or encoding_of(data)
            self._decoder = codecs.getincrementaldecoder(encoding)(_AS_LATIN_1 if encoding == "utf-8" else "replace")
        text = self._decoder.decode(data, final).replace("\0", "").replace("\ufeff", "")
        if text:
            text, self._after_return = text.removeprefix("\n") if self._after_return else text, text.endswith("\r")
        lines = _lines_in(self._partial + text)
        if (lines.str.len_bytes() > limits.LINE_CHARACTERS).any():
            lines = lines.str.head(limits.LINE_CHARACTERS + 1)
        self._partial = "" if final else lines[-1]
        return self._numbered(lines if final and lines[-1] else lines[:-1])

    def _numbered(self, lines: pl.Series | list[str]) -> pl.DataFrame:
        first, self.count = self.count + 1, self.count + len(lines)
        numbers = pl.int_range(first, self.count + 1, eager=True)
        return pl.DataFrame({"line": numbers, "text": pl.Series(lines, dtype=pl.String)})
