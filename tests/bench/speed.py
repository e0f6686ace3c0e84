"""Seashark beside aiscat, gpsdecode and pyais, as whole processes: `python -m tests.bench.speed [--quick]`.

The worldwide log is repeated to two million lines, plain and with a tag block on each line (seven stations in turn,
so that no two neighbours have the same). Output goes to the null
device. Each time is the best of three runs, but pyais runs once, on the first million lines.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path

from tests.logs import POSITION, tagged
from tests.support import ROOT, SHARED

WORLDWIDE = SHARED / "data/ais/large/worldwide-85k.nmea"
MESSAGES_A_LINE = 82_758 / 85_194
QUICK = "--quick" in sys.argv
LINES = 200_000 if QUICK else 2_000_000
SEASHARK = [sys.executable, "-m", "tui"]
AISCAT = """
import aiscat, sys
with open(1, "wb", buffering=1 << 20) as out:
    out.writelines(message + b"\\n" for message in aiscat.from_file(sys.argv[1], format="json"))
"""
SESSION = """
import resource, sys
from tui.cli.tuning import tune_process
tune_process()
from dissect.views.loading import Loader
loader = Loader([sys.argv[1]])
loader.run()
print(loader.count, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024, file=sys.stderr)
"""


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    cpu_seconds: float
    megabytes: float


def run(command, stdin=os.devnull, times=3):
    runs = []
    for _ in range(times):
        with Path(stdin).open("rb") as source:
            start = time.perf_counter()
            process = subprocess.Popen(
                command, stdin=source, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=ROOT
            )
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"{command} ended with status {process.returncode}")
        runs.append(Run(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
    return min(runs)


def with_tag_blocks(lines):
    messages = 0
    for line in lines:
        messages += line.split(",")[2] == "1"
        yield tagged(f"s:rx{messages % 7},c:{1784116800 + messages // 500}", line)


def write_log(path, count, with_tags=False):
    lines = islice(cycle(WORLDWIDE.read_text().splitlines()), count)
    if with_tags:
        lines = with_tag_blocks(lines)
    with path.open("w", newline="\r\n") as file:
        file.writelines(line + "\n" for line in lines)
    return path


def report(job, result, lines, against=None):
    rate = lines * MESSAGES_A_LINE / result.seconds
    ratio = f"{rate / against:.2f}" if against else ""
    print(
        f"| {job} | {result.seconds:.2f} | {result.cpu_seconds:.1f} | {rate:,.0f} | {ratio} | {result.megabytes:.0f} |"
    )
    sys.stdout.flush()
    return rate


def compare(log, folder, gpsdecode):
    print("\n| Job | Seconds | CPU seconds | Messages a second | Times aiscat | Peak MB |\n|---|---|---|---|---|---|")
    aiscat = report("aiscat, JSON", run([sys.executable, "-c", AISCAT, log]), LINES)
    report("gpsdecode", run([gpsdecode], stdin=log, times=1), LINES, aiscat)
    jobs = {
        "read -T jsonl": ["read", log, "-T", "jsonl"],
        "read -Y 'mmsi == ...'": ["read", log, "-Y", "mmsi == 227006760"],
        "stats": ["stats", log],
        "export to Parquet": ["export", log, "-o", folder / "out.parquet"],
    }
    for job, arguments in jobs.items():
        report(f"`{job}`", run([*SEASHARK, *arguments]), LINES, aiscat)
    return aiscat


def session_bytes(log):
    done = subprocess.run([sys.executable, "-c", SESSION, log], capture_output=True, text=True, cwd=ROOT, check=True)
    return map(int, done.stderr.split())


def main():
    gpsdecode, pyais = shutil.which("gpsdecode"), shutil.which("ais-decode", path=Path(sys.executable).parent)
    if not (gpsdecode and pyais and WORLDWIDE.exists()):
        sys.exit("This needs gpsdecode (Debian's gpsd-clients), the dev extra, and ../shared.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print(f"Plain log, {LINES:,} lines")
        aiscat = compare(write_log(folder / "plain", LINES), folder, gpsdecode)
        half = write_log(folder / "half", LINES // 2)
        report("pyais, half the lines", run([pyais, "--json", "-f", half], times=1), LINES // 2, aiscat)
        report("`read -T jsonl`, half the lines", run([*SEASHARK, "read", half, "-T", "jsonl"]), LINES // 2, aiscat)
        tenfold = write_log(folder / "tenfold", 10 * LINES)
        for job, arguments in ("read -T jsonl", ["-T", "jsonl"]), ("export to Parquet", ["-o", folder / "out.parquet"]):
            result = run([*SEASHARK, job.split()[0], tenfold, *arguments], times=1)
            report(f"`{job}`, ten times the lines", result, 10 * LINES, aiscat)
        print(f"\nTag blocks, {LINES:,} lines")
        compare(write_log(folder / "tagged", LINES, with_tags=True), folder, gpsdecode)

        (one := folder / "one").write_text(POSITION)
        print(f"\n--help: {run([*SEASHARK, '--help'], times=5).seconds:.2f} s")
        print(f"read of one line: {run([*SEASHARK, 'read', one], times=5).seconds:.2f} s")
        messages, resident = session_bytes(write_log(folder / "tenfold", round(5.15 * LINES)))
        print(f"The browser's session of {messages:,} messages, at its peak: {resident / messages:.0f} bytes a message")


if __name__ == "__main__":
    main()
