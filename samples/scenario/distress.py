"""A yacht sinks off the coast. The coastguard acknowledges her alert and relays it, a coaster turns to help, and the
crew's liferaft is found by its AIS-SART.
"""

from .story import Story, Vessel
from .traffic import beacon_bursts, class_a, class_b, distress_attempt, motion, slot_state

COASTGUARD = "002329901"
YACHT = Vessel("232999101", "GREY PETREL", 50.4612, -3.1148, 2.4, 310, "ZZGP1", shiptype=36, length=12, beam=4)
COASTER = Vessel("235999102", "ASTRID VALE", 50.3921, -3.0305, 11.8, 322, "ZZAV2", 70, 88, 13, 4.6, "WESTPORT")
HELICOPTER = Vessel("111232599", "RESCUE 99", 50.7210, -2.8740, 130, 211)
LIFERAFT = Vessel("970999103", "SART", 50.4628, -3.1176, 0.8, 75)
END = 330


def tell() -> Story:
    story = Story("06:20:00")
    class_b(story, YACHT, 2, 150)
    class_a(story, COASTER, 5, END)

    story.note(26, "GREY PETREL presses the distress button.")
    distress = {"dsc_nature": "sinking", **YACHT.position(26), "dsc_time": story.clock(26)}
    distress_attempt(story, 26, src=YACHT.mmsi, **distress)

    story.note(41, "The coastguard acknowledges, relays to all ships, then to the nearest one.")
    story.send(41, "dsc", "distress-ack", src=COASTGUARD, casualty=YACHT.mmsi, **distress)
    story.send(78, "dsc", "distress-relay", src=COASTGUARD, casualty=YACHT.mmsi, **distress)
    story.send(103, "dsc", "distress-relay", src=COASTGUARD, dst=COASTER.mmsi, casualty=YACHT.mmsi, **distress)
    story.send(119, "dsc", "distress-relay-ack", src=COASTER.mmsi, dst=COASTGUARD, casualty=YACHT.mmsi, **distress)
    story.send(131, "ais", "safety-broadcast", src=COASTGUARD, ais_text="MAYDAY RELAY GREY PETREL SINKING, CH 16")

    story.note(152, "The crew take to the liferaft and switch its SART on.")
    beacon_bursts(story, LIFERAFT, 152, count=3)

    story.note(191, "The coastguard asks where ASTRID VALE is, and a helicopter comes into range.")
    story.send(191, "dsc", "position-request", src=COASTGUARD, dst=COASTER.mmsi)
    fix = {**COASTER.position(193), "dsc_time": story.clock(193)}
    story.send(193, "dsc", "position-reply", src=COASTER.mmsi, dst=COASTGUARD, **fix)
    for turn, at in enumerate(range(247, END, 10)):
        report = {**motion(story, at, HELICOPTER), **slot_state(story, at), "ais_channel": "AB"[turn % 2]}
        story.send(at, "ais", "position-report", ais_type=9, ais_alt=300, **report)
    return story
