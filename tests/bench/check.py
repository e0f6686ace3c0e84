"""`check` and `stats` beside `read -T jsonl`, as whole processes, on a million AIS messages.

python -m tests.bench.check [--messages N] [--runs N]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.support import ROOT, SHARED

SEASHARK = [sys.executable, "-m", "tui"]
JOBS = {
    "read -T jsonl": ["read", "-T", "jsonl"],
    "check": ["check"],
    "check --format json": ["check", "--format", "json"],
    "stats": ["stats"],
}


def worldwide(messages):
    """Tens of thousands of stations, and no times."""
    return (SHARED / "data/ais/large/worldwide-85k.nmea").read_bytes() * -(-messages // 82_758)


def timed(messages):
    """One port's traffic, each copy later than the last, so that every rule over time has work to do."""
    lines = (SHARED / "data/ais/wrappers/epoch-prefix-california.ais").read_text().splitlines()
    stamped = [(float(stamp), sentence) for stamp, _, sentence in (line.partition(" ") for line in lines)]
    length = round(stamped[-1][0] - stamped[0][0]) + 30
    copies = range(-(-messages // 9_471))
    return "".join(f"{stamp + copy * length:.3f} {text}\n" for copy in copies for stamp, text in stamped).encode()


def measure(command, runs):
    """The best wall time and the best CPU time."""
    results = []
    for _ in range(runs):
        before, start = os.times(), time.perf_counter()
        done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, cwd=ROOT, text=True)
        if done.returncode not in (0, 1) or "Traceback" in done.stderr:
            sys.exit(f"{' '.join(map(str, command))}: {done.stderr}")
        after = os.times()
        cpu = after.children_user + after.children_system - before.children_user - before.children_system
        results.append((time.perf_counter() - start, cpu))
    return min(wall for wall, _ in results), min(cpu for _, cpu in results)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--messages", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for make in (worldwide, timed):
            path = Path(folder, f"{make.__name__}.nmea")
            path.write_bytes(make(options.messages))
            commands = {name: [*SEASHARK, *arguments, path] for name, arguments in JOBS.items()}
            figures = {name: measure(command, options.runs) for name, command in commands.items()}
            print(f"{make.__name__:<22}{'wall s':>8}{'CPU s':>8}{'× read, wall':>14}{'× read, CPU':>13}")
            for name, (wall, cpu) in figures.items():
                base_wall, base_cpu = figures["read -T jsonl"]
                print(f"  {name:<20}{wall:8.2f}{cpu:8.2f}{wall / base_wall:14.2f}{cpu / base_cpu:13.2f}")


if __name__ == "__main__":
    main()
