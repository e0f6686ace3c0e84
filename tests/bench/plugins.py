"""What the plug-in and the Scapy layers cost, beside each tool without them: `python -m tests.bench.plugins`."""

import importlib
import os
import tempfile
import time
from pathlib import Path

from scapy.utils import rdpcap

from tests.support import SHARED
from tests.wireshark import Wireshark, write_datagrams

PACKETS = 10_000


def cpu_seconds(work):
    before = sum(os.times()[2:4]) + time.process_time()
    work()
    return sum(os.times()[2:4]) + time.process_time() - before


def report(label, seconds):
    print(f"{label:<28}{PACKETS / seconds:>8,.0f} packets/s of CPU time")


def main():
    lines = (SHARED / "data/ais/large/worldwide-85k.nmea").read_bytes().splitlines(keepends=True)[:PACKETS]
    with tempfile.TemporaryDirectory() as folder:
        capture, wireshark = write_datagrams(Path(folder) / "ais.pcapng", lines), Wireshark(Path(folder))
        report("tshark with the plug-in", cpu_seconds(lambda: wireshark.rows(capture, "src", "seashark.lat")))
        wireshark.options = ["-n"]
        report("tshark, payloads only", cpu_seconds(lambda: wireshark.rows(capture, "udp.payload")))
        importlib.import_module("scapy.layers.inet")
        report("rdpcap, payloads only", cpu_seconds(lambda: rdpcap(str(capture))))
        importlib.import_module("dissect.plugins.scapy_layers")
        report("rdpcap with our layers", cpu_seconds(lambda: rdpcap(str(capture))))


if __name__ == "__main__":
    main()
