"""An individual call and its acknowledgement."""

from grammars.vocabulary import Rule

_REQUEST, _ANSWER = "proto == dsc and dsc.eos == 117 and dst", "proto == dsc and dsc.eos == 122 and dst"

ACKNOWLEDGED = Rule(
    "m493.ack", "error", "M.493 Annex 1 §9, Annex 4 §3.2.1.2",
    "A call that asks for an acknowledgement gets one.", _REQUEST, "exchange",
)  # fmt: skip
RIGHT_STATION = Rule(
    "m493.ack-station", "error", "M.493 Annex 1 §9, Figure A1-3",
    "A call is acknowledged by the station that it was addressed to.", _ANSWER, "exchange",
)  # fmt: skip
FITTING_ANSWER = Rule(
    "m493.ack-content", "error", "M.493 Annex 1 Tables A1-4.7, A1-4.9",
    "An acknowledgement is of the kind that the call asked for, or a refusal, in the same format and category.",
    _ANSWER, "exchange",
)  # fmt: skip
IN_TIME = Rule(
    "m541.ack-time", "note", "M.541", "A call is acknowledged within 5 minutes.", _ANSWER, "exchange"
)  # fmt: skip
DATA_GIVEN = Rule(
    "m821.request", "note", "M.821 Annex 1 §3.1 to §3.6",
    "An answer has the expansions that the call asked for, if only to say that there is no data.",
    f"{_REQUEST} and dsc.specifier", "exchange",
)  # fmt: skip

ACK_TIME = (0, 300)
ANSWERED_BY_EQUIPMENT = ("test", "poll", "position-request")  # the other calls wait for a person
DATA_REQUEST = 110  # M.821 Table 3
