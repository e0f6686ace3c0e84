"""The data ports of a yacht: her GPS on NMEA 0183 and NMEA 2000, and her radio passing on a safety call."""

from dissect.building import build
from grammars.nmea.dsc_writing import sentences_of
from grammars.nmea.sentence import sentence

from .story import Story, Vessel

YACHT = Vessel("235999951", "KITTIWAKE", 56.4102, -5.6311, 5.8, 300)
COAST = "002329908"
POSITION_PGN = 129025


def tell() -> Story:
    story = Story("16:00:00")
    for at in (0, 10):
        lat, lon = YACHT.position(at).values()
        now = story.moment(at)
        place = (f"{int(lat):02d}{lat % 1 * 60:07.4f}", "N", f"{int(-lon):03d}{-lon % 1 * 60:07.4f}", "W")
        motion = (YACHT.speed, YACHT.course, f"{now:%d%m%y}", None, None, "A")
        story.line(at, sentence("$", "GPRMC", f"{now:%H%M%S}", "A", *place, *motion))
        data = b"".join(round(angle * 1e7).to_bytes(4, "little", signed=True) for angle in (lat, lon))
        story.line(at + 1, f"2,{POSITION_PGN},3,255,{len(data)},{data.hex(',')}", after_time=",")
    call = build({"command": "call", "src": COAST, "category": "safety", "dsc.rx_channel": 63})
    story.line(4, *sentences_of(call.fields).sentences)
    return story
