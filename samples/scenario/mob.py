"""A fisherman falls overboard, wearing a Class M device. It calls his own boat (closed loop), gets no answer for twelve
minutes, then alerts all stations (open loop), and the coastguard acknowledges. It shows on AIS throughout.
"""

from .story import MINUTE, Story, Vessel
from .traffic import beacon_bursts

COASTGUARD, OWN_BOAT = "002329905", "232999501"
DEVICE = Vessel("972999502", "MOB", 55.9214, -1.6033, 0.9, 160)
FIRST_FIX = 38
OPEN_LOOP = 12 * MINUTE + 3


def tell() -> Story:
    story = Story("11:40:00")

    def fix(at: float) -> dict[str, object]:
        return {**DEVICE.position(at), "dsc_time": story.clock(at)}

    story.note(0, "The first call has no position. The second follows as soon as there is a fix.")
    story.send(0, "dsc", "distress-relay", src=DEVICE.mmsi, dst=OWN_BOAT)
    for at in (FIRST_FIX, FIRST_FIX + 297, FIRST_FIX + 297 + 304):
        story.send(at, "dsc", "distress-relay", src=DEVICE.mmsi, dst=OWN_BOAT, **fix(at))
    beacon_bursts(story, DEVICE, FIRST_FIX + 2, count=13)

    story.note(OPEN_LOOP, "Nobody has answered, so the device goes to open loop.")
    story.send(OPEN_LOOP, "dsc", "distress-alert", src=DEVICE.mmsi, **fix(OPEN_LOOP))
    story.send(OPEN_LOOP + 16, "dsc", "distress-ack", src=COASTGUARD, casualty=DEVICE.mmsi, **fix(OPEN_LOOP))
    return story
