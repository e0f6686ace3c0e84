"""Binary messages: 6, 8, 25 and 26."""

from grammars.common import Command
from grammars.vocabulary import Data, Flag, Group, If, Number, Rest, Struct, Summary, field

from .communication import SELECTED_STATE
from .fields import ADDRESSING, DESTINATION, spare, to_whole_bytes


def application_identifier(prefix: str) -> Struct:
    return Struct(
        f"{prefix}.dac" / Number(10, "Designated area code"),
        f"{prefix}.fid" / Number(6, "Function identifier"),
    )


def data(prefix: str, most: int | None = None, keep: int = 0) -> Struct:
    """Bits whose meaning we do not know."""
    return Struct(
        f"{prefix}.data" / Data(Rest(keep, most), "Data"),
        to_whole_bytes(0, keep),
        Command({"binary-addressed": field("dst").present()}, "binary-broadcast"),
        Summary("Binary data", " to {dst}", f", DAC {{{prefix}.dac}} FI {{{prefix}.fid}}", ", message of {length}"),
    )


def optional_header(prefix: str) -> Struct:
    return Struct(
        f"{prefix}.addressed" / Flag("Addressed", default=field("dst").present()),
        f"{prefix}.structured" / Flag("Has an application identifier", default=field(f"{prefix}.dac").present()),
        If(field(f"{prefix}.addressed") == 1, Struct(DESTINATION, spare(2))),
        If(field(f"{prefix}.structured") == 1, application_identifier(prefix)),
    )


ADDRESSED_BINARY = Group(
    "Addressed binary message",
    ADDRESSING,
    application_identifier("ais"),
    data("ais", most=920),
    clause="M.1371-5 Annex 8 §3.4",
)
BROADCAST_BINARY = Group(
    "Binary broadcast",
    spare(2),
    application_identifier("ais"),
    data("ais", most=952),
    clause="M.1371-5 Annex 8 §3.6",
)
SINGLE_SLOT_BINARY = Group(
    "Single-slot binary message", optional_header("ais"), data("ais", most=128), clause="M.1371-5 Annex 8 §3.23"
)
MULTI_SLOT_BINARY = Group(
    "Multi-slot binary message",
    optional_header("ais"),
    data("ais", keep=24),
    spare(4),
    SELECTED_STATE,
    clause="M.1371-5 Annex 8 §3.24",
)
