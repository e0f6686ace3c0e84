"""The fields of a call that take more than one symbol (M.493 Annex 1 §5, §7 and §8)."""

from construct import Construct

from grammars.vocabulary import (
    Check,
    Code,
    Constant,
    Data,
    Digits,
    DigitString,
    Group,
    If,
    IfThenElse,
    NoInformation,
    Number,
    OneOf,
    Position,
    Rest,
    Struct,
    TimeOfDay,
    ahead,
    field,
    raw,
    span,
)

from . import rules
from .envelope import Station
from .framing import NO_INFORMATION

FILLED = ahead() == NO_INFORMATION

SENDER = Station("src", "Self-identification", "M.493 Annex 1 §7")
ADDRESS = Station("dst", "Address", "M.493 Annex 1 §5.2")
CASUALTY = OneOf(
    (FILLED, "casualty" / NoInformation(5, "Station in distress", clause="M.493 Annex 1 §8.4")),
    (True, Station("casualty", "Station in distress", "M.493 Annex 1 §8.4")),
)

AREA = "dsc.area" / Group(
    "Area",
    Digits(
        5,
        Position("dsc.area_", None, label="North-west corner", rule=rules.AREA),
        "dsc.area_height" / Number(2, "Height, southwards", unit="°", rule=rules.AREA),
        "dsc.area_width" / Number(2, "Width, eastwards", unit="°", rule=rules.AREA),
    ),
    clause=rules.AREA.clause,
)

POSITION = Digits(
    5,
    Position("dsc.", 0, built_from=("lat", "lon"), nines=True, rule=rules.POSITION, clause=rules.POSITION.clause),
    Check(
        rules.ZERO_POSITION,
        (raw("dsc.lat") == 0) & (raw("dsc.lon") == 0),
        "dsc.position",
        "The position is all zeros; expected ten nines if it is unknown.",
    ),
)
TIME = Digits(
    2, "dsc.time" / TimeOfDay("hhmm", "Time of position (UTC)", missing=8888, rule=rules.TIME, clause=rules.TIME.clause)
)

# A VHF channel is four digits: 1 or 2 first for simplex on a ship or coast frequency, then 2 for a 12.5 kHz channel.
WORKING_CHANNELS = tuple(
    simplex + narrow + channel
    for simplex in (0, 1000, 2000)
    for narrow in (0, 200)
    for channel in (*span(1, 28), *span(60, 69), *span(71, 88))
)
VHF_CHANNELS = span(1, 2999)


def Element(side: str, label: str) -> Construct:
    """A frequency or a channel, told apart by the first digit (Table A1-5)."""
    frequency, channel, hf_channel = (f"dsc.{side}_{name}" for name in ("frequency", "channel", "hf_channel"))
    element, first_digit = f"dsc.{side}", ahead() // 10

    def Marker(digits: int, number: int, meaning: str) -> Constant:
        return f"{element}_marker" / Constant(digits, f"{label} element", number, meaning, rule=rules.FREQUENCY)

    def Frequency(digits: int, scale: float) -> Number:
        legal = span(1, 3 * 10 ** (digits - 1) - 1)
        return frequency / Number(
            digits, f"{label} frequency", scale=scale, unit="kHz", legal=legal, rule=rules.FREQUENCY
        )

    nothing = IfThenElse(
        field("dsc.rx_form").present(),
        element / NoInformation(4, f"{label} element", rule=rules.FREQUENCY),
        element / NoInformation(3, f"{label} element", rule=rules.FREQUENCY),
    )
    fine_frequency = Digits(
        4,
        f"{element}_form" / Code(1, f"{label} element", {4: ("fine", "in steps of 10 Hz")}, default=4),
        Frequency(7, 0.01),
    )
    hf = Digits(
        3,
        Marker(1, 3, "MF/HF channel"),
        hf_channel / Number(5, f"{label} channel (MF/HF)"),
        Check(
            rules.OLDER_EDITION,
            field(hf_channel).present(),
            hf_channel,
            "It names an MF/HF channel, as older equipment does; expected a frequency.",
        ),
    )
    vhf = Digits(
        3,
        Marker(2, 90, "VHF channel"),
        channel / Number(4, f"{label} channel (VHF)", legal=VHF_CHANNELS, rule=rules.FREQUENCY),
        Check(
            rules.CHANNEL_PLAN,
            (raw(channel) > 0) & (raw(channel) < VHF_CHANNELS.stop) & ~raw(channel).is_in(*WORKING_CHANNELS),
            channel,
            f"The channel is {{{channel}}}; expected 1 to 28 or 60 to 88, but not 70.",
        ),
    )
    other = Struct(
        f"{element}_data" / Data(3, f"{label} element"),
        Check(
            rules.FREQUENCY,
            field(f"{element}_data").present(),
            f"{element}_data",
            "It is no frequency or channel; expected a first digit of 0 to 4, or 9.",
        ),
    )
    return OneOf(
        (FILLED, nothing),
        (first_digit <= 2, Digits(3, Frequency(6, 0.1))),
        (first_digit == 3, hf),
        (first_digit == 4, fine_frequency),
        (first_digit == 8, f"{element}_data" / Data(3, f"{label} element (M.586)")),
        (first_digit == 9, vhf),
        (True, other),
    )


RECEIVE, TRANSMIT = Element("rx", "Receive"), Element("tx", "Transmit")


def Frequencies(*elements: Construct) -> Construct:
    """The elements, or on MF/HF the caller's position in their place."""
    own_position = Struct("dsc.position_marker" / Constant(1, "Marker", 55, "a position follows"), POSITION)
    proposal = "dsc.frequencies" / Group("Frequency or channel", *elements, clause=rules.FREQUENCY.clause)
    return OneOf((~(ahead() == 55), proposal), (True, own_position))


ODD, EVEN, LONGEST_NUMBER = 105, 106, 16
NUMBER = "dsc.number" / DigitString(Rest(most=LONGEST_NUMBER), "Telephone number", clause="M.493 Annex 1 §8.3.3")
TELEPHONE = "dsc.telephone" / Group(
    "Telephone number",
    "dsc.number_parity" / Code(1, "Count of digits", {ODD: "odd", EVEN: "even"}, listed=False),
    Digits(
        Rest(below=100),
        If(field("dsc.number_parity") == ODD, "dsc.number_padding" / Constant(1, "Padding", 0, "leading zero")),
        NUMBER,
    ),
    clause=NUMBER.clause,
)

# M.493 leaves its coding to M.689 and M.1082, so no value is held to be illegal.
DURATION = OneOf(
    (FILLED, "dsc.duration" / NoInformation(3, "Chargeable time")),
    (True, Digits(3, "dsc.duration" / DigitString(6, "Chargeable time (hhmmss)", clause="M.689, M.1082"))),
)
