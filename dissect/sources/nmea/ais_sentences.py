"""VDM and VDO sentences as a table of fragments. Well-formed ones are split by columns; the grammar reads the rest."""

from typing import Any

import numpy as np
import polars as pl

from dissect.decoding.column import Coded, Column, Numbers, Table
from dissect.decoding.formulas import holds
from dissect.frames import Frame
from dissect.sources.text.lines import Line
from dissect.table import remarks_of
from grammars.nmea import vdm
from grammars.nmea.sentence import LENGTH_CHECK
from grammars.nmea.wrappers import PREFIX
from grammars.vocabulary import Finding

from .byte_columns import ByteColumn

_FIELDS = "".join(f",{token.pattern}" for token in vdm.TOKENS)
WELL_FORMED = rf"^{PREFIX}![A-OQ-Z-][A-Z-](?:{'|'.join(vdm.FORMATTERS)}){_FIELDS}(?:,[0-9]*)*\*[0-9A-F]{{2}}[^!$]*$"
_CHECKS = (LENGTH_CHECK, *vdm.CHECKS)
# For each set of those checks, with a bit for each.
_REMARKS = Table(
    remarks_of(Finding(check.rule, check.found, check.on) for place, check in enumerate(_CHECKS) if marks >> place & 1)
    for marks in range(1, 1 << len(_CHECKS))
)
SCHEMA: dict[str, Any] = {
    "nmea.talker": pl.Categorical,
    "nmea.formatter": pl.Categorical,
    **{token.name: pl.Int8 if token.kind == "integer" else pl.Categorical for token in vdm.TOKENS},
    vdm.PAYLOAD.name: pl.Binary,
    "integrity": pl.Categorical,
    "remarks": pl.String,
}
NO_PAYLOAD = "The sentence has no payload; expected the six-bit characters of an AIS message."


class WellFormed:
    """Lines that match WELL_FORMED. There is one `!` in each, and no number is longer than a digit."""

    def __init__(self, texts: pl.Series) -> None:
        self.size = len(texts)
        self._column = column = ByteColumn(texts)
        self._starts, asterisks, commas = (column.places_of(mark) for mark in "!*,")
        self._ends = asterisks[_first_after(asterisks, self._starts)]
        first = _first_after(commas, self._starts)
        bounds = [commas[first + place] for place in range(len(vdm.TOKENS))]
        bounds.append(np.minimum(np.append(commas, len(column.bytes))[first + len(vdm.TOKENS)], self._ends))
        self._spans = {token.name: (bounds[at] + 1, bounds[at + 1]) for at, token in enumerate(vdm.TOKENS)}
        self._spans |= {
            "nmea.talker": (self._starts + 1, self._starts + 3),
            "nmea.formatter": (self._starts + 3, bounds[0]),
        }

    @property
    def usable(self) -> np.ndarray:
        """Where it is false, the grammar has more to say."""
        count, number = (self.read("field", token.name).numbers().values for token in (vdm.COUNT, vdm.NUMBER))
        return self._column.checksums_hold(self._starts + 1, self._ends) & (number <= count)

    def columns(self) -> list[pl.Series]:
        """The fields of SCHEMA, and what stands round the sentences as `prefix` and `suffix`."""
        column = self._column
        sides = {"prefix": (column.starts, self._starts), "suffix": (self._ends + len("*hh"), column.ends)}
        return [
            *(
                (
                    column.slices(*span) if name == vdm.PAYLOAD.name else self.read("field", name).series(SCHEMA[name])
                ).alias(name)
                for name, span in self._spans.items()
            ),
            *(
                column.slices(*span).cast(pl.String).alias(side)
                for side, span in sides.items()
                if (span[1] > span[0]).any()
            ),
            pl.repeat("verified", self.size, dtype=pl.Categorical, eager=True).alias("integrity"),
            *self._remarks(),
        ]

    def read(self, op: str, *args: Any) -> Column:
        """What the grammar's checks see."""
        if op == "remaining":
            return Numbers(self._ends + len("hh") - self._starts, np.ones(self.size, bool))
        (starts, ends), characters = self._spans[args[0]], self._column.bytes
        if SCHEMA[args[0]] == pl.Int8:
            return Numbers(characters[starts].view(np.int8) - ord("0"), ends > starts)
        widths, packed = ends - starts, np.zeros(self.size, np.int64)
        for place in range(widths.max()):
            packed = packed << 8 | characters[starts + place]
        return Numbers(packed, widths > 0).coded().map("text", lambda number: number.to_bytes(8).lstrip(b"\0").decode())

    def _remarks(self) -> list[pl.Series]:
        marks = sum(holds(check.when, self).astype(np.intp) << place for place, check in enumerate(_CHECKS))
        return [Coded(np.asarray(marks), _REMARKS).series(pl.String).alias("remarks")] if np.any(marks) else []


def _first_after(places: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The index of the first place after each start. In most logs every line has as many, which saves the search."""
    each = len(places) // len(starts)
    guess = np.arange(len(starts)) * each + np.searchsorted(places, starts[0])
    if guess[-1] < len(places) and (places[guess] > starts).all() and (places[guess[1:] - 1] < starts[1:]).all():
        return guess
    return np.searchsorted(places, starts)


def parse_fragment(line: Line) -> dict[str, Any] | Frame:
    """The fields of a flawed sentence, or an unknown frame if no payload can be trusted from it."""
    trace = vdm.VDM.parse(line.body.encode())
    findings = [*trace.findings, *line.findings]
    fields = {name: trace.values.get(name) for name in SCHEMA} | {"integrity": trace.record["integrity"]}
    unusable = any(finding.rule in (vdm.FRAGMENT, vdm.ARMOUR) for finding in findings)
    if unusable or trace.raws.get(vdm.PAYLOAD.name) is None:
        frame = line.frame("unknown", line.body.encode())
        frame.integrity = fields["integrity"] if fields["integrity"] == "failed" else "unchecked"
        frame.findings = findings if unusable else [Finding(vdm.INCOMPLETE, NO_PAYLOAD), *findings]
        return frame
    fill, sequence = fields[vdm.FILL_BITS.name], fields[vdm.SEQUENCE.name]
    return fields | {
        vdm.PAYLOAD.name: (fields[vdm.PAYLOAD.name] or "").encode(),
        vdm.SEQUENCE.name: None if sequence is None else sequence % 128,
        vdm.FILL_BITS.name: fill if fill in range(6) else 0,
        "remarks": remarks_of(findings),
    }
