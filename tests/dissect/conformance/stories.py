"""Captures for the conformance tests. A story is a list of (seconds, spec), and can be given its own stations."""

from datetime import UTC, datetime, timedelta

import dissect

START = datetime(2026, 7, 15, 12, tzinfo=UTC)
SHIP, OTHER, COAST, MOB, SART, BUOY = 232900000, 235900000, 2320000 + 1000, 972990000, 970990000, 979990000
HERE = {"lat": 50.4612, "lon": -3.1148}
FIX = HERE | {"dsc.time": "12:00"}
ALERT = 0.45  # seconds on VHF: 20 dots and 52 characters of ten bits, at 1200 Bd


def stamp(seconds, precision="microseconds"):
    return (START + timedelta(seconds=seconds)).isoformat(timespec=precision).replace("+00:00", "Z")


def lines(story, cast=0, start=0, precision="microseconds"):
    """`cast` is added to every identity. With no precision, there are no times."""
    text = []
    for seconds, spec in sorted(story, key=lambda step: step[0]):
        if isinstance(spec, dict):
            roles = {name: spec[name] + cast for name in ("src", "dst", "casualty", "hsvts.group") if name in spec}
            spec = str(dissect.build(spec | roles))
        text += [f"{stamp(start + seconds, precision)} {line}" if precision else line for line in spec.split("\n")]
    return "".join(f"{line}\n" for line in text)


def session_of(folder, *texts, **options):
    paths = [folder / f"{number}.log" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    return dissect.open(*paths, **options)


def grades(result, rule):
    """By station, without those that nothing put to the test."""
    return {each.station: each.grade for each in result.rules if each.id == rule and each.frames}


def later(seconds):
    """Something else, to show that the capture went on."""
    return [(seconds, {"command": "call", "category": "safety", "dsc.format": "all-ships", "src": 2579000})]


def call(command, src, dst, **fields):
    return {"command": command, "src": src, "dst": dst} | {name.replace("_", ".", 1): v for name, v in fields.items()}


def distress(command, src=SHIP, casualty=SHIP, **changes):
    parties = {"src": src} | ({} if command == "distress-alert" else {"casualty": casualty})
    return {"command": command, "dsc.nature": "sinking"} | parties | FIX | changes


def attempt(at, count=5, every=ALERT, expansion=True):
    alerts = [distress("distress-alert", **{"dsc.specifier": []})] * count
    alerts[-1] = distress("distress-alert") if expansion else alerts[-1]
    return [(at + place * every, alert) for place, alert in enumerate(alerts)]


def overboard(at, fix=True, closed=False, **changes):
    spec = {"command": "distress-alert", "src": MOB, "dsc.nature": "mob", "dsc.comms": "none"}
    loop = {"command": "distress-relay", "dst": SHIP, "casualty": MOB} if closed else {}
    return [(at, spec | loop | (FIX if fix else {}) | changes)]


def activation(*times):
    """The first call has no fix, and the second comes with one 20 s later, at 0."""
    return overboard(-20, fix=False) + [step for at in (0, *times) for step in overboard(at)]


def rescue(at):
    return [(at, distress("distress-ack", COAST, MOB, **{"dsc.nature": "mob", "dsc.comms": "none"}))]


def vts(at, src, dst, eos, *commands, **fields):
    named = {f"vts.{name}": value for name, value in fields.items() if name not in HERE}
    spec = {"proto": "vts", "src": src, "vts.commands": list(commands), "dsc.eos": eos} | named
    report = HERE | {"vts.time": "12:00:00"} if "position-report" in commands else {}
    return [
        (at, spec | ({"dst": dst} if dst else {}) | report | {name: fields[name] for name in HERE if name in fields})
    ]


def area_call(at):
    return vts(at, COAST, None, 117, "position-request", area_lat=50.5, area_lon=-3.2, area_height=10, area_width=10)


def reporting(*times, acknowledged=True):
    """The ship is asked for a report every two minutes, and answers at 0."""
    story = vts(-2, COAST, SHIP, 117, "interval-request", interval=2) + vts(0, SHIP, COAST, 122, "position-report")
    for at in times:
        story += vts(at, SHIP, COAST, 117, "position-report")
        story += vts(at + 2, COAST, SHIP, 122, "message-ack") * acknowledged
    return story


def frame(at, command, **fields):
    return [(at, {"proto": "hsvts", "command": command} | {f"hsvts.{name}": value for name, value in fields.items()})]


def poll(replies, polled=(1, 2, 3), late=0, request=0):
    """§6.1: the poll takes 10 symbols and one for each ship, and a reply 238.266 ms."""
    story = frame(0, "position-request", group=0, polled=list(polled))
    for place, sequence in enumerate(replies):
        at = (10 + len(polled)) * 0.008333 + 0.029993 + place * 0.238266 + late
        if sequence:
            story += [(at, frame(at, "position-reply", sequence=sequence, request=request)[0][1] | HERE)]
    return story


def broadcasts(*times, static=()):
    commands = {at: "static-broadcast" if at in static else "position-broadcast" for at in times}
    return [(at, {"proto": "hsvts", "command": command, "src": SHIP} | HERE) for at, command in commands.items()]


def ais(at, kind, src=SHIP, **fields):
    named = {name if name in ("dst", "lat", "lon") else f"ais.{name}": value for name, value in fields.items()}
    return [(at, {"ais.type": kind, "src": src} | (HERE if kind in (1, 4, 18, 21) else {}) | named)]


def reports(times, kind=1, channels="AB", **fields):
    return [
        step
        for place, at in enumerate(times)
        for step in ais(at, kind, second=int(at) % 60, channel=channels[place % len(channels)], **fields)
    ]


def burst(at, timeout=7, count=8, every=2, channels="AB", text=True, status=14):
    story = []
    for place in range(count):
        is_text = text and place in (4, 5)
        fields = {"text": "SART ACTIVE"} if is_text else {"status": status, "slot_timeout": timeout}
        story += ais(at + place * every, 14 if is_text else 1, SART, channel=channels[place % 2], **fields)
    return story


def buoy(at, kind=60, copies=1, every=2, **fields):
    spec = {"ais.type": kind, "src": BUOY} | (HERE if kind == 60 else {}) | fields
    return [(at + place * every, spec) for place in range(copies)]


def steps(*parts):
    return [step for part in parts for step in part]
