"""One ship whose equipment breaks the standards, for `seashark check --station 232999901 --bench`."""

from dissect.building import build
from grammars.dsc.framing import call_slots

from .story import Story

SHIP, COAST, NEIGHBOUR = "232999901", "002329909", "232999902"


def tell() -> Story:
    story = Story("17:00:00")
    story.note(0, "A good test call, then one with a wrong error-check character in both its copies (DX and RX).")
    story.send(0, "dsc", "test", src=SHIP, dst=COAST)
    story.send(2, "dsc", "test-ack", src=COAST, dst=SHIP)
    faulty = build({"command": "test", "src": SHIP, "dst": COAST, "force": {"dsc.ecc": 0}})
    story.line(30, " ".join(f"{symbol:02d}" for symbol in call_slots(faulty.units)))

    story.note(60, "A routine call to all ships, which no edition in force allows.")
    story.send(60, "dsc", "call", src=SHIP, category="routine", dsc_rx_channel=6)

    story.note(90, "A position reply at 25:61, and an acknowledgement that asks for an acknowledgement.")
    story.send(90, "dsc", "position-request", src=COAST, dst=SHIP)
    story.send(92, "dsc", "position-reply", src=SHIP, dst=COAST, lat=50.75, lon=-1.3, force={"dsc.time": 2561})
    story.send(120, "dsc", "call", src=NEIGHBOUR, dst=SHIP, dsc_rx_channel=72)
    story.send(131, "dsc", "unable-to-comply", src=SHIP, dst=NEIGHBOUR, dsc_rx_channel=72, force={"dsc.eos": 117})

    story.note(150, "A VTS reply that answers another question.")
    story.send(150, "vts", "draught-request", src=COAST, dst=SHIP)
    story.send(152, "vts", "length-report", src=SHIP, dst=COAST, vts_length=14)

    story.note(180, "An alert that is sent once and not five times, and again after its acknowledgement.")
    alert = {"dsc_nature": "fire", "lat": 50.7512, "lon": -1.3046, "dsc_time": "17:03"}
    story.send(180, "dsc", "distress-alert", src=SHIP, **alert)
    story.send(195, "dsc", "distress-ack", src=COAST, casualty=SHIP, **alert)
    story.send(240, "dsc", "distress-alert", src=SHIP, **alert)

    story.note(270, "On AIS, a heading of 400 degrees.")
    story.send(
        270, "ais", "position-report", src=SHIP, lat=50.75, lon=-1.3, ais_status="moored", force={"ais.heading": 400}
    )
    return story
