"""An ordinary morning of DSC: tests, calls and refusals on channel 70, a false alert and its cancellation, a telephone
call through a coast station, and some traffic on MF and HF.
"""

from typing import Any

from .story import Story, Vessel
from .traffic import distress_attempt

COAST, FAR_COAST = "002329902", "002279903"
FERRY = Vessel("232999201", "ISLE SWIFT", 50.7034, -1.9212, 16.2, 168.5)
TRAWLER, SLOOP, FREIGHTER = "232999202", "235999203", "538999204"
HANDHELD, RACE_FLEET = "823299205", "023299206"


def tell() -> Story:
    story = Story("07:30:00")
    story.note(0, "A radio check, a call that is taken and one that is not.")
    story.send(0, "dsc", "test", src=SLOOP, dst=COAST)
    story.send(2, "dsc", "test-ack", src=COAST, dst=SLOOP)
    story.send(45, "dsc", "call", src=SLOOP, dst=TRAWLER, dsc_rx_channel=72)
    story.send(58, "dsc", "call-ack", src=TRAWLER, dst=SLOOP, dsc_rx_channel=72)
    story.send(130, "dsc", "call", src=TRAWLER, dst=FERRY.mmsi, dsc_rx_channel=8)
    story.send(141, "dsc", "unable-to-comply", src=FERRY.mmsi, dst=TRAWLER, dsc_telecommand2="busy", dsc_rx_channel=8)

    story.note(200, "Calls to many: a race fleet, a weather warning, and a call for urgent help.")
    story.send(200, "dsc", "call", src=SLOOP, dst=RACE_FLEET, dsc_rx_channel=77)
    story.send(260, "dsc", "call", src=COAST, category="safety", dsc_rx_channel=62)
    story.send(340, "dsc", "call", src=TRAWLER, category="urgency", dsc_rx_channel=16)

    story.note(400, "The coast station polls the ferry, whose position comes with expansions.")
    story.send(400, "dsc", "poll", src=COAST, dst=FERRY.mmsi)
    story.send(402, "dsc", "poll-ack", src=FERRY.mmsi, dst=COAST)
    more: list[dict[str, Any]] = [
        {"dsc_speed": FERRY.speed, "dsc_course": FERRY.course},
        {"dsc_position_source": "gps", "dsc_persons": 214},
    ]
    for at, expansions in zip((420, 720), more, strict=True):
        story.send(at, "dsc", "position-request", src=COAST, dst=FERRY.mmsi)
        fix = {**FERRY.position(at), "dsc_time": story.clock(at)}
        story.send(at + 2, "dsc", "position-reply", src=FERRY.mmsi, dst=COAST, **fix, **expansions)

    story.note(480, "Somebody sits on a handheld radio, and puts it right.")
    alert = {"lat": 50.68521, "lon": -1.94377, "dsc_time": story.clock(480)}
    distress_attempt(story, 480, src=HANDHELD, **alert)
    story.send(494, "dsc", "distress-cancel", src=HANDHELD, **alert)

    story.note(540, "A telephone call by the automatic service.")
    line = {"dsc_number": "01632960123", "dsc_rx_channel": 26}
    story.send(540, "dsc", "call", src=TRAWLER, dst=COAST, **line)
    story.send(542, "dsc", "call-ack", src=COAST, dst=TRAWLER, **line)
    story.send(690, "dsc", "end-of-call", src=TRAWLER, dst=COAST, **line)
    story.send(692, "dsc", "end-of-call", src=COAST, dst=TRAWLER, dsc_number=line["dsc_number"], dsc_duration="000221")

    story.note(800, "On MF and HF: a warning for a sea area, a call for a working frequency, and an ACS call.")
    area = {"dsc_area_lat": 51, "dsc_area_lon": -8, "dsc_area_height": 5, "dsc_area_width": 8}
    story.send(800, "dsc", "call", src=FAR_COAST, category="safety", **area, **_simplex(2182.0))
    story.send(860, "dsc", "call", src=FREIGHTER, dst=FAR_COAST, **_simplex(8294.0))
    story.send(885, "dsc", "call-ack", src=FAR_COAST, dst=FREIGHTER, **_simplex(8294.0))
    story.send(960, "dsc", "call", src=FAR_COAST, dst=FREIGHTER, category="acs", **_simplex(12353.0))
    story.send(975, "dsc", "call-ack", src=FREIGHTER, dst=FAR_COAST, category="acs", **_simplex(12353.0))
    return story


def _simplex(kilohertz: float) -> dict[str, float]:
    return {"dsc_rx_frequency": kilohertz, "dsc_tx_frequency": kilohertz}
