"""Captures and exports beside their peers, as whole processes; and every real log through pcapng and back.

python -m tests.bench.captures [read] [export] [round-trip]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import dissect
from tests.packets import pcap, tshark, udp
from tests.support import ROOT, SHARED

WORLDWIDE = SHARED / "data/ais/large/worldwide-85k.nmea"
SEASHARK = [sys.executable, "-m", "tui"]
AISCAT = """
import aiscat, sys
for line in aiscat.from_file(sys.argv[1], format="json"):
    sys.stdout.buffer.write(line + b"\\n")
"""


def timed(label, lines, *command):
    start = time.perf_counter()
    process = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    assert status == 0, command
    print(f"{label:<34}{seconds:6.1f} s{cpu:6.1f} s CPU{lines / seconds:10,.0f} lines/s{usage.ru_maxrss // 1024:6} MB")
    return seconds


def read(folder, repeats=12):
    lines, path = WORLDWIDE.read_bytes().splitlines(keepends=True), folder / "ais.pcap"
    whole = pcap((udp(line, 10110) for line in lines), step=0)
    with path.open("wb") as file:
        file.writelines([whole[:24], *[whole[24:]] * repeats])
    count = len(lines) * repeats
    peer = timed("tshark -T fields -e udp.payload", count, "tshark", "-n", "-r", path, "-Tfields", "-eudp.payload")
    for form in (["-T", "fields", "-e", "ais.payload"], ["-T", "jsonl"]):
        own = timed(f"read {' '.join(form)}", count, *SEASHARK, "read", path, *form)
        print(f"  {peer / own:.1f} times as fast")


def export(folder, repeats=24):
    data, path = WORLDWIDE.read_bytes(), folder / "ais.nmea"
    with path.open("wb") as file:
        file.writelines([data] * repeats)
    count = data.count(b"\n") * repeats
    peer = timed("aiscat to JSON", count, sys.executable, "-c", AISCAT, path)
    own = timed("export to Parquet", count, *SEASHARK, "export", path, "-o", folder / "out.parquet")
    print(f"  {peer / own:.1f} times as fast")
    for extension in ("pcapng", "nmea", "csv", "geojson"):
        output = folder / f"out.{extension}"
        timed(f"export to {extension} (once over)", count // repeats, *SEASHARK, "export", WORLDWIDE, "-o", output)


def round_trip(folder):
    def essence(session):
        return [{name: value for name, value in each.items() if name not in ("source", "line")} for each in session]

    patterns = (
        "wire/[np]*/*",
        "ais/[ablw]*/*",
        "ais/gpsd/*.log",
        "ais/gpsd/*.aivdm",
        "dsc/*.txt",
        "dsc/*.wav",
        "dsc/*.mp3",
    )
    recordings = [SHARED / "data/dsc/ch70", SHARED / "data/dsc/ch70-weak"]
    for path in [*(path for pattern in patterns for path in sorted((SHARED / "data").glob(pattern))), *recordings]:
        session, output = dissect.open(path), folder / "out.pcapng"
        session.export(output)
        same = essence(dissect.open(output)) == essence(session)
        malformed = sum(bool(row[0]) for row in tshark(output, "_ws.malformed"))
        print(f"{path.name:<46}{len(session):7} messages  {'the same' if same else 'DIFFERENT'}, {malformed} malformed")


if __name__ == "__main__":
    parts = {"read": read, "export": export, "round-trip": round_trip}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
