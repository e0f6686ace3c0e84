"""VDM and VDO sentences as a table of fragments. Well-formed ones are split by columns; the grammar reads the rest."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from dissect.decoding.column import Column, Numbers, column_of
from dissect.decoding.formulas import holds
from dissect.frames import Frame
from dissect.table import remarks_of
from grammars.nmea import vdm
from grammars.nmea.sentence import LENGTH_CHECK
from grammars.nmea.wrappers import PREFIX
from grammars.vocabulary import Finding

from .checksums import checksums_hold
from .lines import Line

_FIELDS = "".join(f",{token.pattern}" for token in vdm.TOKENS)
WELL_FORMED = rf"^{PREFIX}![A-OQ-Z-][A-Z-](?:{'|'.join(vdm.FORMATTERS)}){_FIELDS}(?:,[0-9]*)*\*[0-9A-F]{{2}}[^!$]*$"
_NUMBERS = [token.name for token in vdm.TOKENS if token.kind == "integer"]
SCHEMA: dict[str, Any] = {
    "nmea.talker": pl.String,
    "nmea.formatter": pl.String,
    **{token.name: pl.Int32 if token.name in _NUMBERS else pl.String for token in vdm.TOKENS},
    "integrity": pl.String,
    "remarks": pl.String,
}


def cut_out(lines: pl.DataFrame) -> tuple[pl.DataFrame, np.ndarray]:
    """Well-formed lines with `prefix`, `inside` and `suffix` added, and which of them have a good checksum."""
    halves = lines["text"].str.splitn("!", 2).struct.rename_fields(["prefix", "rest"]).struct.unnest()
    ends = halves["rest"].str.splitn("*", 2).struct.rename_fields(["inside", "tail"]).struct.unnest()
    cut = lines.with_columns(halves["prefix"], ends["inside"], suffix=ends["tail"].str.slice(2))
    return cut, checksums_hold(ends["inside"], ends["tail"].str.head(2))


def fragments_of(sentences: pl.DataFrame) -> pl.DataFrame:
    """The fields of sentences that `cut_out` found good."""
    names = ["address", *(token.name for token in vdm.TOKENS), "more"]
    fields = sentences["inside"].str.splitn(",", len(names)).struct.rename_fields(names).struct.unnest()
    channel = pl.col(vdm.RADIO_CHANNEL.name)
    fields = fields.select(
        pl.col("address").str.head(2).alias("nmea.talker"),
        pl.col("address").str.tail(3).alias("nmea.formatter"),
        pl.col(_NUMBERS).cast(pl.Int32, strict=False),
        pl.when(channel != "").then(channel),
        vdm.PAYLOAD.name,
        integrity=pl.lit("verified"),
    )
    scope = _Sentences(fields, sentences["inside"].str.len_bytes().to_numpy() + len("*hh"))
    fragments = sentences.drop("inside").hstack(fields)
    for check in (LENGTH_CHECK, *vdm.CHECKS):
        if (broken := holds(check.when, scope)).any():
            remark = pl.lit(remarks_of([Finding(check.rule, check.found, check.on)]))
            before = pl.col("remarks") if "remarks" in fragments else pl.lit(None, pl.String)
            added = pl.when(pl.Series(broken)).then(before.fill_null("") + remark).otherwise(before)
            fragments = fragments.with_columns(remarks=added)
    return fragments


@dataclass
class _Sentences:
    fields: pl.DataFrame
    remaining: np.ndarray

    @property
    def size(self) -> int:
        return self.fields.height

    def read(self, op: str, *args: Any) -> Column:
        return column_of(self.fields[args[0]]) if op == "field" else Numbers(self.remaining, self.remaining > 0)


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
    fill = fields[vdm.FILL_BITS.name]
    return fields | {
        vdm.PAYLOAD.name: fields[vdm.PAYLOAD.name] or "",
        vdm.FILL_BITS.name: fill if fill in range(6) else 0,
        "remarks": remarks_of(findings),
    }


NO_PAYLOAD = "The sentence has no payload; expected the six-bit characters of an AIS message."
