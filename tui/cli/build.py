"""`seashark build`."""

from enum import StrEnum
from typing import Annotated

import typer

from .common import say, write


class Form(StrEnum):
    text = "text"
    nmea = "nmea"
    bits = "bits"


def command(
    spec: Annotated[
        str, typer.Argument(metavar="SPEC", help="JSON lines, those of `read -T jsonl` included; - for standard input.")
    ],
    out: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="OUT", help="A .log, .nmea, .bits or .wav file.  [default: print]"),
    ] = None,
    form: Annotated[Form | None, typer.Option("-T", "--format", help="Output form, whatever the extension.")] = None,
    noise: Annotated[float | None, typer.Option(metavar="DB", help="Audio: add white noise, to this Eb/N0.")] = None,
    frequency_offset: Annotated[float, typer.Option(metavar="HZ", help="Audio: move the tones, or the carrier.")] = 0,
    clock_offset: Annotated[float, typer.Option(metavar="PPM", help="Audio: run the sender's clock this fast.")] = 0,
    rate: Annotated[int, typer.Option(metavar="HZ", help="Audio: samples a second.")] = 48000,
    gap: Annotated[float, typer.Option(metavar="SECONDS", help="Audio: silence before each message.")] = 0.25,
    seed: Annotated[int, typer.Option(metavar="N", help="Audio: the seed of the noise.")] = 0,
) -> None:
    """Make messages from their fields, as symbol text, NMEA, bits or audio.

    Audio is for a cable or a dummy load. Never put it on the air.
    """
    from dissect.building import Sound, build_file

    sound = Sound(rate, noise, frequency_offset, clock_offset, gap, seed)
    build_file(spec, write if out in (None, "-") else str(out), form, sound, notify=say)
