"""A message as a packet in a capture file: Wireshark's exported PDU, and our own header inside it.

docs/exports.md describes the layout. All numbers are big-endian.
"""

from enum import IntEnum
from struct import Struct

from .common import PROTOCOLS

SENTENCE_PORT = 10110  # registered for NMEA 0183 over UDP and TCP

# Wireshark's part (link type 252): tags, each a number and a length, with values padded to four bytes.
TAG = Struct(">HH")
END_OF_TAGS, DISSECTOR_NAME, INFO_COLUMN = 0, 12, 36
DISSECTORS = {protocol: f"seashark_{protocol}" for protocol in PROTOCOLS}

# Our part: the header, items as far as the header's length, and then the frame's data to the end of the packet.
VERSION = 1
HEADER = Struct(">BBHII")  # version, integrity, reserved, length of header and items, the frame's length in units
NO_LENGTH = 0xFFFFFFFF  # the frame is all of its data
INTEGRITY_CODES = {None: 0, "verified": 1, "recovered": 2, "unchecked": 3, "failed": 4}  # 0 leaves it to the grammar
ITEM = Struct(">HI")  # kind, length of the value


class Item(IntEnum):
    """A reader skips a kind that it does not know, so a new kind needs no new version. Text is UTF-8."""

    GRAMMAR = 1  # the name of the grammar that reads the data
    CARRIER = 2  # the name of what the message came in, such as the link layer of a call
    CARRIER_DATA = 3  # the units of that: for a call from audio, both copies of every character
    TEXT = 4  # the lines of a log that it came from
    FIELD = 5  # name=value, the value in JSON: one thing that the source knew, such as a measurement
    FINDING = 6  # what the source found: rule id, field, sentence and, if not the rule's own, severity; NULs between
    TIME = 7  # signed nanoseconds since 1970, in 8 bytes, where the packet's own time stamp cannot hold them
