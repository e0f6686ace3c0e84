"""`!--VDM` and `!--VDO`: a fragment of an AIS message, received or our own."""

from grammars.ais import armour
from grammars.vocabulary import Check, Grammar, field

from .sentence import CLAUSE, FAULTS, Sentence, Token, nmea_rule

FORMATTERS = ("VDM", "VDO")

FRAGMENT = nmea_rule("fragment", "error", "A fragment's number is from 1 to the count, which is from 1 to 9.")
INCOMPLETE = nmea_rule("fragment-missing", "warning", "Every fragment of a message arrives, in order.")
NO_SEQUENCE = nmea_rule("sequence-id", "note", "The fragments of a message share a sequential id from 0 to 9.")
CHANNEL = nmea_rule("channel", "note", "The channel is A, B or empty.")
ARMOUR = nmea_rule("armour", "error", "A payload has only the 64 characters of the six-bit code.")
FILL = nmea_rule("fill-bits", "warning", "The count of fill bits is from 0 to 5, and 0 in all but the last fragment.")

COUNT = "nmea.fragments" / Token("Fragment count", "[1-9]", "1 to 9", number=True, rule=FRAGMENT, listed=False)
NUMBER = "nmea.fragment" / Token("Fragment number", "[1-9]", "1 to 9", number=True, rule=FRAGMENT, listed=False)
SEQUENCE = "nmea.sequence" / Token("Sequential id", "[0-9]?", "0 to 9", number=True, rule=NO_SEQUENCE, listed=False)
RADIO_CHANNEL = "ais.channel" / Token("Channel", "[ABCD12]?", "A, B or nothing", rule=CHANNEL)
PAYLOAD = "nmea.payload" / Token("Payload", f"{armour.PATTERN}*", "only 0 to W and ` to w", rule=ARMOUR, listed=False)
FILL_BITS = "nmea.fill_bits" / Token("Fill bits", "[0-5]", "one digit, 0 to 5", number=True, rule=FILL, listed=False)
TOKENS = (COUNT, NUMBER, SEQUENCE, RADIO_CHANNEL, PAYLOAD, FILL_BITS)

_count, _number = field(COUNT.name), field(NUMBER.name)
CHECKS = (
    Check(FRAGMENT, _number > _count, NUMBER.name, "The fragment number is above the count; expected at most that."),
    Check(
        NO_SEQUENCE,
        (_count > 1) & ~field(SEQUENCE.name).present(),
        SEQUENCE.name,
        "A message of several sentences has no sequential id; expected 0 to 9.",
    ),
    Check(
        FILL,
        (_number < _count) & (field(FILL_BITS.name) > 0),
        FILL_BITS.name,
        "A fragment that is not the last states fill bits, which are ignored; expected 0.",
    ),
)

VDM = Grammar("vdm", "NMEA 0183 AIS sentence", "byte", Sentence(*TOKENS, *CHECKS), clause=CLAUSE, faults=FAULTS)
