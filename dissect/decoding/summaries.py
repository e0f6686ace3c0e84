"""The summary of every message in a batch, from the same phrases that the tree decoder uses."""

import numpy as np
import polars as pl

from grammars.vocabulary.derived import degrees_and_minutes

from .column import Coded, Table
from .columns import ColumnDecoder, Place
from .tokens import Tokens

_LATITUDES = Table(f"{degrees:02d}°" for degrees in range(91))
_LONGITUDES = Table(f" {degrees:03d}°" for degrees in range(181))
_MINUTES = Table(f"{hundredths // 100:02d}.{hundredths % 100:02d}'" for hundredths in range(6000))
_NORTH, _EAST = Table("NS"), Table("EW")


def summaries(decoder: ColumnDecoder) -> pl.Series:
    tokens = Tokens(decoder.size)
    for place, summary in decoder.summaries:
        for phrase in summary.phrases:
            parts = [part for at, text in enumerate(phrase) if text for part in _parts(text, at % 2 == 1, place)]
            whole = np.logical_and.reduce([part.valid for part in parts])
            for part in parts:
                tokens.add(place.block.rows, part.only(whole))
    return tokens.lines()


def _parts(text: str, is_field: bool, place: Place) -> list[Coded]:
    if not is_field:
        return [Coded.constant(text, place.size)]
    if text == "length":
        return [place.read("length").coded().map("bits", lambda bits: f"{bits} bit{'' if bits == 1 else 's'}")]
    if text == "position":
        return [*_angle(place, "lat", _LATITUDES, _NORTH), *_angle(place, "lon", _LONGITUDES, _EAST)]
    return [place.read("words", text).coded().map("text", str)]


def _angle(place: Place, name: str, degree_texts: Table, sides: Table) -> list[Coded]:
    angle = place.read("field", name).numbers()
    degrees, minutes, hundredths = degrees_and_minutes(angle.values * angle.valid)
    parts = ((degrees, degree_texts), (minutes * 100 + hundredths, _MINUTES), (angle.values < 0, sides))
    return [Coded((codes.astype(np.intp) + 1) * angle.valid, table) for codes, table in parts]
