"""The requirements that no rule stands for, each with the reason why a capture cannot show it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Unseen:
    clause: str
    requirement: str
    reason: str
    scope: tuple[str, ...]  # protocols or kinds of identity, as in `scope`


_RF = "It takes instruments at the antenna port."
_LOOK = "It takes a look at the equipment."
_CONTROLS = "It happens at the controls or on the display, not on the air."
_RECEIVER = "It is about the receiver."
_PAPER = "It is a duty of an administration or a maker, not a property of a signal."
_CHANCE = "No finite capture shows that a choice is random."
_BANDS = "It takes a receiver on every band, and a capture does not say which bands were watched."
_OTHERS = "The sender may hear stations that the capture does not."
_TRUTH = "A capture has no second source for it."
_DEMODULATED = "Demodulated audio no longer has it."
_SLOTS = "It takes a receiver that is locked to UTC and reports slots."
_UNKNOWN_START = "The moment is not on the air."


def _table(scope: str, *rows: tuple[str, str, str]) -> list[Unseen]:
    return [Unseen(*row, tuple(scope.split())) for row in rows]


# fmt: off
UNSEEN = (
    *_table("dsc vts hsvts",
        ("M.493 Annex 1 §1.3.2", "Modulation index of 2.0 and pre-emphasis of 6 dB an octave", _DEMODULATED),
        ("M.493 Annex 1 §1.6, §3.3, §4.2, §10.3", "Phasing, error correction and rejection of calls", _RECEIVER),
        ("M.493 Annex 4 §3.1.8", "Waiting for a free channel, by priority", _OTHERS),
    ),
    *_table("dsc",
        ("M.493 Annex 1 §1.3.3", "MF/HF carrier within 10 Hz", "The tones move with the listener's tuning."),
        ("M.493 Annex 1 §8.1.2, §12.7", "A position is the ship's own, and is erased after 23½ hours", _TRUTH),
        ("M.493 Annex 1 §11.1, Annex 4 §3.2.4.4", "Bands of a multi-frequency attempt and of its cancel", _BANDS),
        ("M.493 Annex 1 §11.3, §12, Annex 3, Annex 4 §3.4", "Distress button, alarms and defaults", _CONTROLS),
        ("M.493 Annex 1 §12.11", "The order of bands in the automatic connection system", _BANDS),
        ("M.493 Annex 1 §12.12", "A self-cancel on switching off", _UNKNOWN_START),
        ("M.493 Annex 1 §14, §15", "Built-in GNSS receiver; position replies switched off and on", _LOOK),
        ("M.541", "An alert is acknowledged at all", "No one station is bound to do it."),
        ("M.821, recommends 2", "Channel load of at most 0.1 or 0.15 erlang", "It is shared: see the stats."),
        ("M.821 Annex 1 §1.3, §3.2, §3.3", "Some expansions normally go together, or only on request", "It is advice."),
        ("M.821 Annex 1 §1.4", "Listening on for an expansion", _RECEIVER),
        ("M.821 Annex 1 §3.5", "Ships in a finer area reply", "A capture does not show which ships lay in it."),
    ),
    *_table("vts",
        ("M.825, recommends 2, 4 and 5", "Use of channel 70, interfaces to the ship, the range of channels", _LOOK),
        ("M.825 Annex 1 §1.3", "The delay after a call to an area is random", _CHANCE),
        ("M.825 Annex 1 §5.2", "Every ship in an area replies", "A capture does not show which ships lay in it."),
        ("M.825 Annex 1 §5.2.1", "A ship is addressed when within 2° of the course", "It goes by the heading then."),
        ("M.825 Annex 1 §8.1.2, §9.2, §9.5, §9.11 to §9.15", "Changing channel or system as told", _BANDS),
        ("M.825 Annex 1 §8.1, §9.3, §9.7 to §9.9", "Position, power, heading and dimensions are true", _TRUTH),
    ),
    *_table("hsvts",
        ("M.825 Annex 2 §3.3, §3.4", "Changing channel and power as told", _BANDS),
        ("M.825 Annex 2 §3.5, §3.6", "The content of ports and weather data", "It is left to the provider."),
        ("M.825 Annex 2 §4.5", "Broadcasts vary at random, in steps of 0.3 s", _CHANCE),
        ("M.825 Annex 2 §4.6", "A text broadcast is acknowledged", "It names no station that must do so."),
    ),
    *_table("atis",
        ("Report M.1159 Annex §1.1, §1.2, §2.2 to §2.4, §2.6", "Type approval, wiring and tamper-proofing", _LOOK),
        ("Report M.1159 Annex §1.3, §1.4, §1.7", "A code ends each transmission, and comes every 5 minutes",
         "Seashark does not detect speech, so it cannot tell when a transmission ends."),
        ("Report M.1159 Annex §1.5, §1.6", "It is sent on every channel", _BANDS),
        ("Report M.1159 Annex §2.5, §3.1, §3.2", "Power, audio level, impedance and modulation index", _RF),
        ("Report M.1159 Annex §3.5, §6.1, §6.3", "Phasing and error correction", _RECEIVER),
        ("Report M.1159 Annex §11", "The code is that of the vessel's call sign", _TRUTH),
    ),
    *_table("mob",
        ("M.2135 Annex 2 §1.2 to §1.4", "Indicators, marking, a fixed identity and two actions to activate", _LOOK),
        ("M.2135 Annex 2 §1.4", "A delay of at most 30 s before the first call", _UNKNOWN_START),
        ("M.2135 Annex 2 §1.5, §1.6", "A self-cancel on switching off, and AIS until then", _UNKNOWN_START),
        ("M.2135 Annex 2 §1.7, §1.8", "Listening for an acknowledgement for 30 and for 5 minutes", _RECEIVER),
        ("M.2135 Annex 2 §1.7, §1.8", "The repeat interval is random", _CHANCE),
    ),
    *_table("amrd",
        ("M.2135 Annex 3 §2, §4, §5", "100 mW e.i.r.p., carrier error, masks, ramps, spurious emissions", _RF),
        ("M.2135 Annex 3 §2", "Built-in antenna at most 1 m high, protected switch, transmit indicator", _LOOK),
        ("M.2135 Annex 3 §2", "Geofencing and other care against interference", _OTHERS),
        ("M.2135 Annex 3 §3", "Slots are picked at random", _CHANCE),
        ("M.2135 Annex 3 §8", "Message 61 on switching on and off", _UNKNOWN_START),
        ("M.2135 Annex 4", "Duty cycle and burst length of devices without AIS", "Their signals are not decoded."),
        ("M.2135 Annex 5 Table 7", "The accuracy flag follows the state of the GNSS receiver", _TRUTH),
    ),
    *_table("ais",
        ("M.1371-5 Annex 2 §2", "Power, carrier error, modulation index, spectrum mask and ramps", _RF),
        ("M.1371-5 Annex 2 §3.1, §3.3", "Synchronisation, slot selection and the limits on slots used", _SLOTS),
        ("M.1371-5 Annex 2 §4.1, §4.3", "Obeying channel management and assignments", _OTHERS),
        ("M.1371-5 Annex 8 §3.8, §3.13", "Answering requests for UTC and interrogations", _OTHERS),
        ("M.1371-5 Annex 4", "Message 27 every 3 minutes, out of range of a base station", _OTHERS),
        ("M.1371-5 Annex 8 §3", "Position, speed, status and dimensions are true", _TRUTH),
    ),
    *_table("dsc vts hsvts ais amrd",
        ("M.585 Annexes 1 to 3", "An identity is assigned, registered and not reused too soon", _PAPER),
    ),
)
# fmt: on
