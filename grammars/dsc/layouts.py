"""Which values go together in a call, on which band, and who may send it (M.493 Annex 1 Tables A1-4.1 to A1-4.10).

Senders are the classes of equipment A, D, E, H and M of Annex 2, and C for a coast station.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from grammars.vocabulary import span

from .framing import ACK_GIVEN as BQ
from .framing import ACK_REQUESTED as RQ
from .framing import NO_ACK as EOS
from .framing import NO_INFORMATION as NONE
from .symbols import ALERT, ALL_SHIPS, AREA, AUTOMATIC, GROUP, INDIVIDUAL, POLL, SHIP_POSITION, TEST, UNABLE
from .symbols import DISTRESS_ACK as ACK
from .symbols import DISTRESS_RELAY as RELAY
from .symbols import END_OF_CALL as END

Choice = int | str | Iterable[int | str]

EDITION = 16
VHF, MF, HF, MF_HF, ANY_BAND = ("vhf",), ("mf",), ("hf",), ("mf", "hf"), ("vhf", "mf", "hf")

ROUTINE, ACS, SAFETY, URGENCY, DISTRESS = 100, 106, 108, 110, 112
PRIORITY = (SAFETY, URGENCY)
ANY_NATURE, MOB, EPIRB = span(100, 110), 110, 112
FM, DUPLEX, DATA, SSB, FEC, ARQ = 100, 101, 106, 109, 113, 115
TELEX = (FEC, ARQ, DATA)
REASON, NEUTRAL, MEDICAL, COUNTDOWN = span(100, 109), 110, 111, span(120, 125)

# Two traits of a call are not fields: what follows its telecommands, and whose distress it is.
CONTENT, WHOSE = "content", "whose"
NOTHING, POSITION, FIX, DURATION = "symbols 126", "a position", "a position and its time", "a duration"
PROPOSAL = "a frequency or channel"
FREQ, CHARGE = (PROPOSAL, NOTHING), (DURATION, NOTHING)
OWN, OTHER = "the sender itself", "another station"


@dataclass(frozen=True)
class Layout:
    name: str
    bands: tuple[str, ...]
    senders: str
    allowed: Mapping[str, tuple[int | str, ...]]  # by field or trait; one that is left out does not matter
    table: str = ""
    edition: int = EDITION  # the latest that has it. In the current one, no senders means that it is only received
    outdated: str = ""  # the field that shows it to be from older equipment


def _choices(allowed: Mapping[str, Choice | None]) -> dict[str, tuple[int | str, ...]]:
    given = {name: choice for name, choice in allowed.items() if choice is not None}
    return {name: (choice,) if isinstance(choice, int | str) else tuple(choice) for name, choice in given.items()}


def distress(
    bands: tuple[str, ...], name: str, form: Choice, command: int | None, nature: Choice, comms: Choice, eos: int,
    senders: str, whose: str | None = None,
) -> Layout:  # fmt: skip
    allowed = {
        "dsc.format": form, "dsc.category": command and DISTRESS, "dsc.telecommand1": command,
        "dsc.nature": nature, "dsc.comms": comms, "dsc.eos": eos, WHOSE: whose,
    }  # fmt: skip
    return Layout(name, bands, senders, _choices(allowed))


def call(
    bands: tuple[str, ...], name: str, form: int, category: Choice, first: Choice, second: Choice, content: Choice,
    eos: Choice, senders: str,
) -> Layout:  # fmt: skip
    allowed = {
        "dsc.format": form, "dsc.category": category, "dsc.telecommand1": first, "dsc.telecommand2": second,
        CONTENT: content, "dsc.eos": eos,
    }  # fmt: skip
    return Layout(name, bands, senders, _choices(allowed))


def table(number: str, *rows: Layout) -> list[Layout]:
    return [replace(row, table=number) for row in rows]


def older(field: str, row: Layout, edition: int = EDITION) -> Layout:
    return replace(row, outdated=f"dsc.{field}", edition=edition)


# fmt: off
LAYOUTS = (
    *table("Table A1-4.1",
        distress(VHF,   "distress alert",      ALERT, None, ANY_NATURE, FM,   EOS, "ADH"),
        distress(VHF,   "man-overboard alert", ALERT, None, MOB,        NONE, EOS, "M"),
        distress(MF_HF, "distress alert",      ALERT, None, ANY_NATURE, SSB,  EOS, "AE"),
        older("nature", distress(VHF,   "VHF EPIRB alert",  ALERT, None, EPIRB,      NONE, EOS, ""), 14),
        older("comms",  distress(MF_HF, "alert for telex",  ALERT, None, ANY_NATURE, FEC,  EOS, ""), 14),
    ),
    *table("Table A1-4.2",
        distress(VHF,   "distress acknowledgement",      ALL_SHIPS, ACK, ANY_NATURE, FM,   EOS, "AC",  OTHER),
        distress(VHF,   "man-overboard acknowledgement", ALL_SHIPS, ACK, MOB,        NONE, EOS, "AC",  OTHER),
        distress(VHF,   "VHF EPIRB acknowledgement",     ALL_SHIPS, ACK, EPIRB,      NONE, EOS, "AC",  OTHER),
        distress(MF,    "distress acknowledgement",      ALL_SHIPS, ACK, ANY_NATURE, SSB,  EOS, "AC",  OTHER),
        distress(HF,    "distress acknowledgement",      ALL_SHIPS, ACK, ANY_NATURE, SSB,  EOS, "C",   OTHER),
        distress(VHF,   "self-cancel",                   ALL_SHIPS, ACK, ANY_NATURE, FM,   EOS, "ADH", OWN),
        distress(VHF,   "man-overboard self-cancel",     ALL_SHIPS, ACK, MOB,        NONE, EOS, "M",   OWN),
        distress(MF_HF, "self-cancel",                   ALL_SHIPS, ACK, ANY_NATURE, SSB,  EOS, "AE",  OWN),
        older("comms", distress(MF_HF, "acknowledgement for telex", ALL_SHIPS, ACK, ANY_NATURE, FEC, EOS, ""), 14),
    ),
    *table("Table A1-4.3",
        distress(VHF,   "relay to one station",         INDIVIDUAL, RELAY, ANY_NATURE, FM,   RQ,  "AC"),
        distress(VHF,   "relay to all ships",           ALL_SHIPS,  RELAY, ANY_NATURE, FM,   EOS, "AC"),
        distress(VHF,   "closed loop to one station",   INDIVIDUAL, RELAY, MOB,        NONE, RQ,  "M", OWN),
        distress(VHF,   "closed loop to a group",       GROUP,      RELAY, MOB,        NONE, EOS, "M", OWN),
        distress(MF_HF, "relay to one station",         INDIVIDUAL, RELAY, ANY_NATURE, SSB,  RQ,  "AC"),
        distress(MF_HF, "relay to an area",             AREA,       RELAY, ANY_NATURE, SSB,  EOS, "AC"),
        # No row has these two, but a relay is to copy the alert, and a man-overboard device names no mode.
        distress(VHF,   "man-overboard relay",          INDIVIDUAL, RELAY, MOB,        NONE, RQ,  "AC", OTHER),
        distress(VHF,   "man-overboard relay",          ALL_SHIPS,  RELAY, MOB,        NONE, EOS, "AC", OTHER),
        older("format", distress(VHF,   "VHF relay to an area",     AREA,      RELAY, ANY_NATURE, FM,  EOS, "")),
        older("format", distress(MF_HF, "MF/HF relay to all ships", ALL_SHIPS, RELAY, ANY_NATURE, SSB, EOS, "")),
        older("nature", distress(VHF,   "VHF EPIRB relay", INDIVIDUAL,        RELAY, EPIRB,      NONE, RQ,  ""), 14),
        older("nature", distress(VHF,   "VHF EPIRB relay", (ALL_SHIPS, AREA), RELAY, EPIRB,      NONE, EOS, ""), 14),
        older("comms",  distress(MF_HF, "relay for telex", INDIVIDUAL,        RELAY, ANY_NATURE, FEC,  RQ,  ""), 14),
        older("comms",  distress(MF_HF, "relay for telex", (ALL_SHIPS, AREA), RELAY, ANY_NATURE, FEC,  EOS, ""), 14),
    ),
    *table("Table A1-4.4",
        distress(VHF,   "relay acknowledgement",       INDIVIDUAL,          RELAY, ANY_NATURE, FM,   BQ, "ADC"),
        distress(VHF,   "relay acknowledgement",       ALL_SHIPS,           RELAY, ANY_NATURE, FM,   BQ, "C"),
        distress(VHF,   "closed loop acknowledgement", (INDIVIDUAL, GROUP), RELAY, MOB,        NONE, BQ, "ADC"),
        distress(VHF,   "man-overboard relay acknowledgement", ALL_SHIPS,   RELAY, MOB,        NONE, BQ, "C"),
        distress(MF_HF, "relay acknowledgement",       INDIVIDUAL,          RELAY, ANY_NATURE, SSB,  BQ, "AEC"),
        distress(MF_HF, "relay acknowledgement",       ALL_SHIPS,           RELAY, ANY_NATURE, SSB,  BQ, "C"),
        older("nature", distress(VHF,   "EPIRB relay", (INDIVIDUAL, ALL_SHIPS), RELAY, EPIRB,      NONE, BQ, ""), 14),
        older("comms",  distress(MF_HF, "telex relay", (INDIVIDUAL, ALL_SHIPS), RELAY, ANY_NATURE, FEC,  BQ, ""), 14),
    ),
    *table("Table A1-4.5",
        call(VHF, "call to all ships",            ALL_SHIPS, PRIORITY, FM, NONE,               FREQ, EOS, "ADC"),
        call(VHF, "medical or neutral transport", ALL_SHIPS, URGENCY,  FM, (MEDICAL, NEUTRAL), FREQ, EOS, "A"),
        older("telecommand1", call(VHF, "duplex call", ALL_SHIPS, PRIORITY, DUPLEX, NONE, FREQ, EOS, "")),
        older("format", call(MF_HF, "MF/HF call to all ships", ALL_SHIPS, PRIORITY, SSB, NONE, FREQ, EOS, "")),
        older("format", call(MF_HF, "MF/HF call to all ships", ALL_SHIPS, PRIORITY, FEC, NONE, FREQ, EOS, ""), 14),
    ),
    *table("Table A1-4.6",
        call(MF_HF, "call to an area",              AREA, PRIORITY, SSB, NONE,               FREQ, EOS, "AEC"),
        call(MF_HF, "telex call to an area",        AREA, PRIORITY, FEC, NONE,               FREQ, EOS, "C"),
        call(MF_HF, "medical or neutral transport", AREA, URGENCY,  SSB, (MEDICAL, NEUTRAL), FREQ, EOS, "A"),
        older("telecommand1", call(MF_HF, "telex call", AREA, URGENCY, FEC, (MEDICAL, NEUTRAL), FREQ, EOS, ""), 14),
        older("category", call(MF_HF, "routine call to an area", AREA, ROUTINE, (SSB, FEC), NONE, FREQ, EOS, ""), 10),
    ),
    *table("Table A1-4.7",
        call(VHF,   "urgency or safety call",  INDIVIDUAL, PRIORITY, FM,            NONE,   FREQ,     RQ, "AC"),
        call(VHF,   "acknowledgement",         INDIVIDUAL, PRIORITY, FM,            NONE,   FREQ,     BQ, "ADHC"),
        call(VHF,   "refusal",                 INDIVIDUAL, PRIORITY, UNABLE,        REASON, FREQ,     BQ, "ADHC"),
        call(VHF,   "position request",        INDIVIDUAL, SAFETY,   SHIP_POSITION, NONE,   NOTHING,  RQ, "ADHC"),
        call(VHF,   "position reply",          INDIVIDUAL, SAFETY,   SHIP_POSITION, NONE,   FIX,      BQ, "ADH"),
        call(VHF,   "test",                    INDIVIDUAL, SAFETY,   TEST,          NONE,   NOTHING,  RQ, "ADHMC"),
        call(VHF,   "test acknowledgement",    INDIVIDUAL, SAFETY,   TEST,          NONE,   NOTHING,  BQ, "ADHC"),
        call(MF_HF, "urgency or safety call",  INDIVIDUAL, PRIORITY, SSB,           NONE,   FREQ,     RQ, "AC"),
        call(MF_HF, "call with position",      INDIVIDUAL, PRIORITY, SSB,           NONE,   POSITION, RQ, "A"),
        call(MF_HF, "acknowledgement",         INDIVIDUAL, PRIORITY, SSB,           NONE,   FREQ,     BQ, "AEC"),
        call(MF_HF, "refusal",                 INDIVIDUAL, PRIORITY, UNABLE,        REASON, FREQ,     BQ, "AEC"),
        call(MF_HF, "position request",        INDIVIDUAL, SAFETY,   SHIP_POSITION, NONE,   NOTHING,  RQ, "AEC"),
        call(MF_HF, "position reply",          INDIVIDUAL, SAFETY,   SHIP_POSITION, NONE,   FIX,      BQ, "AE"),
        call(MF_HF, "test",                    INDIVIDUAL, SAFETY,   TEST,          NONE,   NOTHING,  RQ, "AEC"),
        call(MF_HF, "test acknowledgement",    INDIVIDUAL, SAFETY,   TEST,          NONE,   NOTHING,  BQ, "AEC"),
        older("telecommand1", call(VHF, "duplex call", INDIVIDUAL, PRIORITY, DUPLEX, NONE, FREQ, RQ, "")),
        older("telecommand1", call(
            MF_HF, "priority call for telex", INDIVIDUAL, PRIORITY, (FEC, ARQ), NONE, (*FREQ, POSITION), (RQ, BQ), ""
        ), 14),
        older("category", call(
            ANY_BAND, "routine position call", INDIVIDUAL, ROUTINE, SHIP_POSITION, NONE, (NOTHING, FIX), (RQ, BQ), ""
        ), 10),
    ),
    *table("Table A1-4.8",
        call(VHF,   "group call",       GROUP, ROUTINE, FM,  NONE, FREQ, EOS, "ADHC"),
        call(MF_HF, "group call",       GROUP, ROUTINE, SSB, NONE, FREQ, EOS, "AEC"),
        call(MF_HF, "group telex call", GROUP, ROUTINE, FEC, NONE, FREQ, EOS, "AC"),
        older("telecommand1", call(VHF, "duplex call", GROUP, ROUTINE, DUPLEX, NONE, FREQ, EOS, "")),
    ),
    *table("Table A1-4.9.1",
        call(VHF,      "routine call",             INDIVIDUAL, ROUTINE, FM,     NONE,   FREQ,     (RQ, BQ), "ADHC"),
        call(VHF,      "data call",                INDIVIDUAL, ROUTINE, DATA,   NONE,   FREQ,     (RQ, BQ), "AC"),
        call(VHF,      "refusal",                  INDIVIDUAL, ROUTINE, UNABLE, REASON, FREQ,     BQ,       "ADHC"),
        call(MF_HF,    "routine call",             INDIVIDUAL, ROUTINE, SSB,    NONE,   FREQ,     (RQ, BQ), "AEC"),
        call(MF_HF,    "call with position",       INDIVIDUAL, ROUTINE, SSB,    NONE,   POSITION, RQ,       "AE"),
        call(MF_HF,    "telex call",               INDIVIDUAL, ROUTINE, TELEX,  NONE,   FREQ,     (RQ, BQ), "AC"),
        call(MF_HF,    "telex call with position", INDIVIDUAL, ROUTINE, TELEX,  NONE,   POSITION, RQ,       "A"),
        call(MF_HF,    "refusal",                  INDIVIDUAL, ROUTINE, UNABLE, REASON, FREQ,     BQ,       "AEC"),
        call(ANY_BAND, "poll",                     INDIVIDUAL, ROUTINE, POLL,   NONE,   NOTHING,  RQ,       "C"),
        call(ANY_BAND, "poll acknowledgement",     INDIVIDUAL, ROUTINE, POLL,   NONE,   NOTHING,  BQ,       "AC"),
        older("telecommand1", call(VHF, "duplex call", INDIVIDUAL, ROUTINE, DUPLEX, NONE, FREQ, RQ, "")),
    ),
    *table("§8.3.1",
        call(ANY_BAND, "call for no mode", INDIVIDUAL, (ROUTINE, *PRIORITY), NONE, NONE, FREQ, (RQ, BQ), "ADEHC"),
    ),
    *table("Table A1-4.9.2",
        call(MF_HF, "ACS call",                     INDIVIDUAL, ACS, SSB,    COUNTDOWN, FREQ,     RQ, "AEC"),
        call(MF_HF, "ACS call with position",       INDIVIDUAL, ACS, SSB,    COUNTDOWN, POSITION, RQ, "AE"),
        call(MF_HF, "ACS acknowledgement",          INDIVIDUAL, ACS, SSB,    NONE,      FREQ,     BQ, "AEC"),
        call(MF_HF, "ACS telex call",               INDIVIDUAL, ACS, TELEX,  COUNTDOWN, FREQ,     RQ, "AC"),
        call(MF_HF, "ACS telex call with position", INDIVIDUAL, ACS, TELEX,  COUNTDOWN, POSITION, RQ, "A"),
        call(MF_HF, "ACS telex acknowledgement",    INDIVIDUAL, ACS, TELEX,  NONE,      FREQ,     BQ, "AC"),
        call(MF_HF, "ACS refusal",                  INDIVIDUAL, ACS, UNABLE, REASON, (NOTHING, POSITION), BQ, "AEC"),
    ),
    *table("Table A1-4.10.1",
        call(VHF, "automatic call",              AUTOMATIC, ROUTINE, (FM, DUPLEX, DATA), NONE, FREQ, (RQ, BQ), "ADC"),
        call(VHF, "start of call",               AUTOMATIC, ROUTINE, (FM, DUPLEX, DATA), NONE, FREQ, EOS,      "AD"),
        call(VHF, "refusal",                     AUTOMATIC, ROUTINE, UNABLE, REASON, FREQ,     BQ,        "ADC"),
        call(VHF, "end of call",                 AUTOMATIC, ROUTINE, END,    NONE,   FREQ,     RQ,        "AD"),
        call(VHF, "end-of-call acknowledgement", AUTOMATIC, ROUTINE, END,    NONE,   CHARGE, (BQ, EOS), "C"),
    ),
    *table("Table A1-4.10.2",
        call(MF_HF, "automatic call",               AUTOMATIC, ROUTINE, (SSB, FEC, ARQ), NONE, FREQ, (RQ, BQ), "AEC"),
        call(MF_HF, "automatic call with position", AUTOMATIC, ROUTINE, (SSB, FEC, ARQ), NONE, POSITION, RQ,   "AE"),
        call(MF_HF, "refusal",                      AUTOMATIC, ROUTINE, UNABLE, REASON, FREQ, BQ, "AEC"),
        call(MF_HF, "end of call",                  AUTOMATIC, ROUTINE, END,    NONE,   FREQ, RQ, "AE"),
        call(MF_HF, "end-of-call acknowledgement",  AUTOMATIC, ROUTINE, END,    NONE, CHARGE, (BQ, EOS), "C"),
    ),
)
# fmt: on
