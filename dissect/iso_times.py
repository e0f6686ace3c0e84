"""ISO 8601 to and from nanoseconds since 1970, with no digit lost."""

import re
from datetime import datetime, timedelta

from .sources.times import nanoseconds

_BEYOND_MICROSECONDS = re.compile(r"[.,]\d{6}(\d{1,3})")


def exact_time(text: str) -> int:
    """UTC unless it has a zone. Raises ValueError."""
    try:
        whole = nanoseconds(datetime.fromisoformat(text.upper().removesuffix("UTC").strip()))
    except OverflowError as error:
        raise ValueError(error) from None
    rest = _BEYOND_MICROSECONDS.search(text)
    return whole + (int(rest[1].ljust(3, "0")) if rest else 0)


def iso_text(time: int) -> str:
    seconds, part = divmod(time, 10**9)
    fraction = f".{part:09d}".removesuffix("000").removesuffix("000") if part else ""
    return f"{(datetime(1970, 1, 1) + timedelta(seconds=seconds)).isoformat()}{fraction}Z"
