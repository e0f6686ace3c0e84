"""Which reader an input goes to."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from dissect.errors import InputError
from dissect.frames import unreadable
from dissect.table import BY_COLUMNS, frames_in, table_of

from . import audio, captures, foreign_captures, records
from .inputs import Input
from .options import Options
from .text import reader as text
from .text.characters import is_binary

FORMATS = (captures, records, audio, foreign_captures)  # what none of them recognises is text


def read(source: Input, options: Options) -> Iterator[pl.DataFrame]:
    """Tables of the input's frames, each with its `source`."""
    for table in _tables(source, options):
        yield labelled(table, source.name, options)


def labelled(table: pl.DataFrame, name: str, options: Options) -> pl.DataFrame:
    """The table with its source's name, and with what the user said of frames that do not say it themselves."""
    table = table if "source" in table else table.with_columns(source=pl.lit(name, pl.Categorical))
    if options.amrd_area_bits != Options.amrd_area_bits:
        is_ais = pl.col("grammar") == BY_COLUMNS
        table = table.with_columns(
            pl.when(is_ais).then(pl.lit(options.amrd_area_bits, pl.Int64)).alias("amrd.area_bits")
        )
    if options.frequency is None:
        return table
    if (table["grammar"] == BY_COLUMNS).all():
        known = [pl.col("frequency")] if "frequency" in table else []
        return table.with_columns(frequency=pl.coalesce(*known, pl.lit(float(options.frequency))))
    # A frame's findings can depend on its frequency, so it is parsed again.
    frames = [replace(each, fields={"frequency": options.frequency} | each.fields) for each in frames_in(table)]
    return table_of(frames).with_columns(table["source"])


def _tables(source: Input, options: Options) -> Iterator[pl.DataFrame]:
    reader = next((each for each in FORMATS if each.recognises(source.head, options)), text)
    if reader is text and is_binary(source.head):
        raise InputError(
            f"{source.name}: binary data that is no audio file, packet capture or log; for raw samples, give --rate"
        )
    grammars: set[str] = set()
    for table in reader.read(source, options):
        if grammars <= {"unknown"}:
            grammars.update(table["grammar"].unique())
        yield table
    if reader is text and grammars == {"unknown"} and not source.damage:
        source.notify("no message could be read from it: it is not audio, a packet capture or a log in a known format")
    if source.damage:
        source.notify(str(source.damage))
        yield table_of([unreadable(str(source.damage), rule=source.damage.rule)])
