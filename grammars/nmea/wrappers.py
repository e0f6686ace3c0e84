"""What loggers and networks write before a sentence (its prefix) and after it (its suffix).

Each pattern has one group, and keeps to the syntax that Python and Polars share. None tells one digit from another in a
run of several, so that texts which differ only there can be matched once for all.
"""

from dataclasses import dataclass
from typing import Literal

from grammars.vocabulary import FieldInfo

from .sentence import nmea_rule

TAG_CHECKSUM = nmea_rule("tag-checksum", "warning", "A tag block ends with the XOR of its characters.")

TAG_BLOCK = r"\\[^\\]*\*[0-9A-Fa-f]{2}\\"
_GATEHOUSE = r"\$PGHP,1,"
# Lines that speak of the sentence on the next line.
LEADER = rf"^(?:{_GATEHOUSE}[^!$]*|(?:{TAG_BLOCK})+)$"
# A prefix cannot hold the start of another sentence, nor open a comment or a JSON object.
PREFIX = rf'(?:{_GATEHOUSE}[^!$]*|[\s,;"]*(?:[^\s,;"#{{!$][^!$]*)?)'
# Lines that hold no data: OpenCPN's CSV headings, and PuTTY's banner.
HEADING = r'(?i)^"?(?:timestamp\W+type\W+id\W+message|received_at\W+protocol\W+msg_type\W.*|=~=~=~.*)\W*$'


@dataclass(frozen=True)
class Wrapper:
    info: FieldInfo
    side: Literal["prefix", "suffix"]
    marker: str  # plain text that every match contains: a cheap test for whether a log has it at all
    pattern: str


def _tag(key: str, info: FieldInfo) -> Wrapper:
    return Wrapper(info, "prefix", f"{key}:", rf"[\\,]{key}:([^,*\\]+)")


def _trailer(key: str, info: FieldInfo, value: str = r"-?[0-9.]+") -> Wrapper:
    return Wrapper(info, "suffix", f",{key}", rf",{key}({value})(?:,|$)")


def _gatehouse(place: int, info: FieldInfo) -> Wrapper:
    return Wrapper(info, "prefix", "$PGHP", rf"{_GATEHOUSE}(?:[^,]*,){{{place}}}([0-9]+),")


_TAGS = "IEC 61162-1, tag blocks"
TAG_SOURCE = FieldInfo("tag.source", "Source of the sentence", "text", clause=_TAGS)
TAG_DESTINATION = FieldInfo("tag.destination", "Destination of the sentence", "text", clause=_TAGS)
TAG_GROUP = FieldInfo("tag.group", "Group of sentences", "text", clause=_TAGS)
TAG_LINE_COUNT = FieldInfo("tag.line_count", "Line count", "integer", clause=_TAGS)
TAG_RELATIVE_TIME = FieldInfo("tag.relative_time", "Relative time", "integer", clause=_TAGS)
TAG_TEXT = FieldInfo("tag.text", "Text", "text", clause=_TAGS)
STATION = FieldInfo("log.station", "Receiving station", "text")
RSSI = FieldInfo("log.rssi", "Signal strength indicator", "integer")
LEVEL = FieldInfo("log.level", "Signal level", "integer", "dBm")
SLOT = FieldInfo("log.slot", "Slot of arrival", "integer")
ARRIVAL = FieldInfo("log.arrival", "Second of arrival within the minute", "number", "s")
COUNTRY = FieldInfo("log.country", "MID of the receiving network", "integer")
REGION = FieldInfo("log.region", "Region of the receiving network", "integer")

WRAPPERS = (
    _tag("s", TAG_SOURCE),
    _tag("d", TAG_DESTINATION),
    _tag("n", TAG_LINE_COUNT),
    _tag("r", TAG_RELATIVE_TIME),
    _tag("t", TAG_TEXT),
    Wrapper(TAG_GROUP, "prefix", "g:", r"[\\,]g:[0-9]+-[0-9]+-([0-9]+)"),
    Wrapper(TAG_GROUP, "prefix", "G", r"[\\,][0-9]G[0-9]:([0-9]+)"),
    _trailer("r", STATION, "[^,]+"),
    _trailer("b", STATION, "[^,]+"),
    _trailer("s", RSSI),
    _trailer("d", LEVEL),
    _trailer("S", SLOT),
    _trailer("T", ARRIVAL),
    _gatehouse(7, COUNTRY),
    _gatehouse(8, REGION),
    _gatehouse(9, STATION),
)

_TIME = FieldInfo("time", "Time of reception", "time")
# Seconds, perhaps with a fraction, or milliseconds, microseconds or nanoseconds: the count of digits tells which.
_UNIX = r"([0-9]{9,10}(?:\.[0-9]+)?|[0-9]{12,13}|[0-9]{15,16}|[0-9]{18,19})"
UNIX_TIMES = (
    Wrapper(_TIME, "prefix", "c:", rf"[\\,]c:{_UNIX}[,*]"),
    Wrapper(_TIME, "prefix", "", rf'^[\s\[("]*{_UNIX}(?:[\s\]),;:"\\]|$)'),
    Wrapper(_TIME, "suffix", "", rf"[\s,;]{_UNIX}(?:[\s,;]|$)"),
)
# Year, month, day, hour, minute, second, millisecond.
GATEHOUSE_TIME = Wrapper(_TIME, "prefix", "$PGHP", rf"{_GATEHOUSE}([0-9]{{4}}(?:,[0-9]{{1,2}}){{5}},[0-9]{{1,3}}),")
