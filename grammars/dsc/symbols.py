"""What the symbols 100 to 127 mean in each field (M.493 Annex 1 Table A1-3), and the alphabet of M.821 and M.825."""

from string import ascii_uppercase, digits

from grammars.vocabulary import Alphabet, Code
from grammars.vocabulary.text import UNREADABLE

from .framing import ACK_GIVEN, ACK_REQUESTED, NO_ACK

Meanings = dict[int, str | tuple[str, str]]

AREA, VTS, ALERT, GROUP, ALL_SHIPS, INDIVIDUAL, ATIS, AUTOMATIC = 102, 103, 112, 114, 116, 120, 121, 123
FORMATS: Meanings = {
    AREA: ("area", "geographic area"),
    ALERT: ("distress", "distress alert"),
    GROUP: ("group", "group of ships"),
    ALL_SHIPS: "all ships",
    INDIVIDUAL: ("individual", "individual station"),
    AUTOMATIC: ("automatic", "automatic service"),
}

CATEGORIES: Meanings = {
    100: "routine",
    106: ("acs", "automatic connection system"),
    108: "safety",
    110: "urgency",
    112: "distress",
}

NATURES: Meanings = {
    100: ("fire", "fire or explosion"),
    101: "flooding",
    102: "collision",
    103: "grounding",
    104: ("listing", "listing, may capsize"),
    105: "sinking",
    106: ("adrift", "disabled and adrift"),
    107: "undesignated",
    108: ("abandoning", "abandoning ship"),
    109: ("piracy", "piracy or armed robbery"),
    110: ("mob", "man overboard"),
    112: ("epirb", "EPIRB emission"),
}

MODES: Meanings = {
    100: ("fm", "FM voice"),
    101: ("duplex", "FM duplex voice"),
    106: "data",
    109: ("ssb", "SSB voice"),
    113: ("fec", "FEC telex"),
    115: ("arq", "ARQ telex"),
    126: ("none", "no information"),
}

POLL, UNABLE, END_OF_CALL, DISTRESS_ACK, DISTRESS_RELAY, TEST, SHIP_POSITION = 103, 104, 105, 110, 112, 118, 121
FIRST_TELECOMMANDS: Meanings = MODES | {
    POLL: ("poll", "polling"),
    UNABLE: ("unable", "unable to comply"),
    END_OF_CALL: "end of call",
    DISTRESS_ACK: ("distress-ack", "distress acknowledgement"),
    DISTRESS_RELAY: "distress relay",
    TEST: "test",
    SHIP_POSITION: ("position", "ship position"),
}

SECOND_TELECOMMANDS: Meanings = {
    100: ("no-reason", "no reason given"),
    101: ("congestion", "switching centre congested"),
    102: "busy",
    103: "queued",
    104: ("barred", "station barred"),
    105: "no operator",
    106: ("operator-away", "operator away for now"),
    107: ("disabled", "equipment disabled"),
    108: ("bad-channel", "cannot use that channel"),
    109: ("bad-mode", "cannot use that mode"),
    110: ("neutral", "neutral craft"),
    111: ("medical", "medical transport"),
    112: "pay phone",
    113: ("fax", "fax or data"),
    **{120 + left: (f"acs-{left}", f"{left} more to be sent") for left in range(6)},
    126: ("none", "no information"),
}

ENDINGS: Meanings = {
    ACK_REQUESTED: ("rq", "acknowledgement requested"),
    ACK_GIVEN: ("bq", "acknowledgement"),
    NO_ACK: ("eos", "no acknowledgement"),
}

FORMAT = "dsc.format" / Code(1, "Format specifier", FORMATS, clause="M.493 Annex 1 §4")
CATEGORY = "dsc.category" / Code(1, "Category", CATEGORIES, clause="M.493 Annex 1 §6")
NATURE = "dsc.nature" / Code(1, "Nature of distress", NATURES, default=107, clause="M.493 Annex 1 §8.1.1")
COMMS = "dsc.comms" / Code(1, "Subsequent communication", MODES, default=100, clause="M.493 Annex 1 §8.1.4")
TELECOMMAND_1 = "dsc.telecommand1" / Code(1, "First telecommand", FIRST_TELECOMMANDS, clause="M.493 Annex 1 §8.3.1")
TELECOMMAND_2 = "dsc.telecommand2" / Code(
    1, "Second telecommand", SECOND_TELECOMMANDS, default=126, clause="M.493 Annex 1 §8.3.1"
)
EOS = "dsc.eos" / Code(1, "End of sequence", ENDINGS, default=NO_ACK, clause="M.493 Annex 1 §9")

# M.821 Table 2 and M.825 Table 1: one character to a symbol, with 10 unused.
ALPHABET = Alphabet(f"{digits}{UNREADABLE}{ascii_uppercase}.,-/ ")
