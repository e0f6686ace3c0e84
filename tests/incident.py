"""A short capture of invented vessels, for the tests of the browser and its views."""

from functools import cache

import dissect

YACHT, BARGE, COAST = "232999001", "244999002", "002329900"
_DISTRESS = {"dsc.nature": "sinking", "lat": 50.45, "lon": -3.1, "dsc.time": "06:20", "dsc.specifier": []}
_AREA = {"dsc.area_lat": 51, "dsc.area_lon": -4, "dsc.area_height": 1, "dsc.area_width": 2}
_SPECS = {
    "20:00": {"command": "position-report", "src": YACHT, "lat": 50.4, "lon": -3.2, "ais.sog": 2.4},
    "20:01": {"command": "static-data", "src": YACHT, "name": "GREY PETREL"},
    "20:05": {"command": "position-report", "src": BARGE, "lat": 50.2, "lon": -2.5, "ais.sog": 11.8},
    "20:06": {"command": "static-data", "src": BARGE, "name": "[BOLD]X[/]"},
    "20:26": {"command": "distress-alert", "src": YACHT, **_DISTRESS},
    "20:41": {"command": "distress-ack", "src": COAST, "casualty": YACHT, **_DISTRESS},
    "21:00": {"command": "position-report", "src": YACHT, "lat": 50.46, "lon": -3.11, "ais.sog": 0.5},
    "22:00": {"command": "test", "src": BARGE, "dst": COAST},
    "22:02": {"command": "test-ack", "src": COAST, "dst": BARGE},
    "23:00": {"command": "call", "category": "safety", "src": COAST, "dsc.rx_frequency": 2182, **_AREA},
}
# Frame 11 calls all ships with the category routine, which no layout allows. Frame 12 is no message at all.
ROUTINE_TO_ALL = "2026-07-15T06:29:00Z 116 100 24 49 99 00 20 100 126 90 00 06 126 126 126 127 9"
JUNK = "[bold]no sentence[/bold] \x1b[2J\x1b]0;title\x07 [@click=app.quit]x"


@cache
def lines():
    built = (dissect.build({"time": f"2026-07-15T06:{time}Z", **spec}) for time, spec in _SPECS.items())
    return [*map(str, built), ROUTINE_TO_ALL, JUNK]


def written(folder):
    path = folder / "incident.log"
    path.write_text("".join(f"{line}\n" for line in lines()), encoding="utf-8")
    return path
