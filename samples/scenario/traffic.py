"""What equipment sends by itself, at the intervals that its standard sets."""

from typing import Any

from .story import MINUTE, Story, Vessel

ALERT_SECONDS = 0.45
BURST_STEP = 2  # seconds, which is 75 slots
_SLOTS = 2250  # in a minute


def distress_attempt(story: Story, at: float, **alert: Any) -> None:
    """Five alerts back to back. Only the last has the expansion that refines its position."""
    for repeat in range(5):
        expansion: dict[str, Any] = {"dsc_specifier": []} if repeat < 4 else {}
        story.send(at + repeat * ALERT_SECONDS, "dsc", "distress-alert", **alert, **expansion)


def slot_state(story: Story, at: float, frames_left: int | None = None) -> dict[str, Any]:
    """The SOTDMA state of a station that keeps each slot for eight minutes."""
    now = story.moment(at)
    left = 7 - int(at // MINUTE) % 8 if frames_left is None else frames_left
    slot = round((now.second + now.microsecond / 1e6) * _SLOTS / MINUTE)
    particular = {0: {"ais_slot_offset": _SLOTS}, 1: {"ais_utc_hour": now.hour, "ais_utc_minute": now.minute}}
    usual = {"ais_received_stations": 6} if left % 2 else {"ais_slot_number": slot}
    return {"ais_slot_timeout": left, **particular.get(left, usual)}


def motion(story: Story, at: float, vessel: Vessel) -> dict[str, Any]:
    return {
        "src": vessel.mmsi, **vessel.position(at), "ais_sog": vessel.speed, "ais_cog": vessel.course,
        "ais_second": story.moment(at).second, "ais_accuracy": True,
    }  # fmt: skip


def _particulars(vessel: Vessel) -> dict[str, Any]:
    to_stern, to_port = vessel.length // 4, vessel.beam // 2
    return {
        "src": vessel.mmsi, "ais_callsign": vessel.callsign, "ais_shiptype": vessel.shiptype,
        "ais_to_bow": vessel.length - to_stern, "ais_to_stern": to_stern,
        "ais_to_port": to_port, "ais_to_starboard": vessel.beam - to_port, "ais_epfd": 1,
    }  # fmt: skip


def class_a(story: Story, vessel: Vessel, start: int, end: int, status: int = 0) -> None:
    """Under way at up to 14 knots."""
    for turn, at in enumerate(range(start, end, 10)):
        story.send(
            at, "ais", "position-report", **motion(story, at, vessel), ais_status=status, ais_turn=0,
            ais_heading=round(vessel.course), ais_channel="AB"[turn % 2], **slot_state(story, at),
        )  # fmt: skip
    for at in range(start + 3, end, 6 * MINUTE):
        story.send(
            at, "ais", "static-voyage-data", **_particulars(vessel), name=vessel.name, ais_draught=vessel.draught,
            ais_destination=vessel.bound_for,
        )  # fmt: skip


def class_b(story: Story, vessel: Vessel, start: int, end: int) -> None:
    """A carrier-sense unit."""
    for turn, at in enumerate(range(start, end, 30 if vessel.speed > 2 else 3 * MINUTE)):
        story.send(at, "ais", "position-report", **motion(story, at, vessel), ais_cs=True, ais_channel="AB"[turn % 2])
    for at in range(start + 4, end, 6 * MINUTE):
        story.send(at, "ais", "static-data", src=vessel.mmsi, name=vessel.name)
        story.send(at + 7, "ais", "static-data", **_particulars(vessel), ais_vendorid="XMP", ais_serial=4711)


def beacon_bursts(story: Story, beacon: Vessel, start: int, count: int) -> None:
    """Eight messages a minute. In every fourth burst the fifth and sixth say in words what it is."""
    for burst in range(count):
        for place in range(8):
            at, channel = start + burst * MINUTE + place * BURST_STEP, "AB"[place % 2]
            if burst % 4 == 0 and place in (4, 5):
                story.send(
                    at, "ais", src=beacon.mmsi, ais_text=f"{beacon.name} ACTIVE", ais_type=14, ais_channel=channel
                )
            else:
                state = slot_state(story, at, frames_left=7 - burst % 8)
                story.send(at, "ais", "beacon-active", **motion(story, at, beacon), **state, ais_channel=channel)


def beacon_test(story: Story, beacon: Vessel, start: int) -> None:
    """One burst, with the words first and last."""
    for place in range(8):
        at = start + place * BURST_STEP
        words = {"src": beacon.mmsi, "ais_type": 14, "ais_text": f"{beacon.name} TEST"}
        fields = words if place in (0, 7) else motion(story, at, beacon)
        story.send(at, "ais", "beacon-test", **fields, ais_channel="AB"[place % 2])
