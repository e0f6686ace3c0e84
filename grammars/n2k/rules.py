"""What can go wrong on the bus. None of it is the fault of the station that was heard."""

from grammars.vocabulary import Faults, Rule
from grammars.vocabulary.rules import Severity

CLAUSE = "NMEA 2000 (IEC 61162-3)"


def _rule(name: str, severity: Severity, title: str) -> Rule:
    return Rule(f"n2k.{name}", severity, CLAUSE, title, "n2k.pgn", "carriage")


FIELD = _rule("field", "warning", "Each field holds a value that its PGN allows.")
LENGTH = _rule("length", "warning", "A message holds all the fields of its PGN, and all the bytes that it announces.")
FAST_PACKET = _rule("fast-packet", "error", "Every frame of a fast packet arrives.")

FAULTS = Faults(illegal=FIELD, short=LENGTH, surplus=LENGTH)
