"""What a user can tell the sources where the input itself does not say."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, tzinfo
from typing import Literal


@dataclass(frozen=True)
class Options:
    tz: tzinfo = UTC  # of times written without a zone
    date_order: Literal["dmy", "mdy"] | None = None  # of dates such as 01/02/2026
    date: date | None = None  # of logs that give only the time of day
    encoding: str | None = None
    frequency: float | None = None  # kHz
    start: datetime | None = None  # of a recording
    rate: int | None = None  # of raw samples, which it marks the input as
    mode: str | None = None  # the one modem to run
    follow: bool = False  # keep reading as a file grows
    amrd_area_bits: Literal[30, 40] = 40  # the two readings of AMRD message 62
