import csv
import io
import os
import subprocess
import sys

import pytest

from tests.logs import ALERT, POSITION, voyage
from tests.support import ROOT, json_lines, seashark

HOSTILE = "\x1b[2J\x1b]0;title\x07[bold]\u202e"


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    path = tmp_path_factory.mktemp("read") / "watch.log"
    path.write_text("\n".join([POSITION, f"2026-07-15T16:21:26Z {ALERT}", *voyage(), HOSTILE]), encoding="utf-8")
    return path


def test_the_list_has_a_line_for_each_message(log):
    result = seashark("read", log)
    lines = result.stdout.splitlines()
    assert (result.returncode, result.stderr, len(lines)) == (0, "", 4)
    assert all(part in lines[1] for part in ("2026-07-15 16:21:26", "232001234", "distress-alert", "50°27"))


def test_jsonl_from_standard_input_keeps_the_contract(log):
    alert = json_lines(seashark("read", "-", "-T", "jsonl", "--category", "distress", input=log.read_text()).stdout)
    expected = {
        "frame": 2, "time": "2026-07-15T16:21:26Z", "source": "-", "proto": "dsc", "src": "232001234",
        "category": "distress", "command": "distress-alert", "lat": 50.45, "lon": -3.516667, "integrity": "verified",
        "status": "ok", "findings": [], "dsc.nature": 105, "dsc.symbols": [int(symbol) for symbol in ALERT.split()],
    }  # fmt: skip
    assert [{key: message[key] for key in expected} for message in alert] == [expected]


def test_fields_csv_and_count(log):
    fields = seashark("read", log, "-T", "fields", "-e", "frame", "-e", "name", "-e", "ais.type", "-Y", "ais", "-c", 2)
    assert fields.stdout == "1\t\t1\n3\tELLING\t5\n"
    rows = csv.DictReader(io.StringIO(seashark("read", log, "-T", "csv", "--mmsi", "232001234").stdout))
    assert [(row["frame"], row["command"]) for row in rows] == [("2", "distress-alert")]


def test_the_tree_s_innermost_layer_starts_at_the_format_specifier(log):
    (tree,) = json_lines(seashark("read", log, "-T", "tree", "--command", "distress-alert").stdout)
    layer = tree["layers"][-1]
    assert (tree["frame"], layer["unit"], layer["length"]) == (2, "symbol", 17)
    assert {"name", "label", "offset", "length", "raw", "value", "text", "status", "clause"} <= set(layer["fields"][0])
    assert (layer["fields"][0]["offset"], layer["fields"][0]["raw"]) == (0, 112)


def test_text_from_a_capture_cannot_drive_the_terminal(log):
    for arguments in (["-V", "-x"], ["-e", "unknown.text"]):
        output = seashark("read", log, *arguments).stdout
        assert "\\x1b[2J" in output
        assert not {"\x1b", "\x07", "\u202e"} & set(output)


@pytest.mark.parametrize(
    "arguments, complaint",
    [
        (["missing.log"], "missing.log: cannot be read"),
        (["-Y", "ais.sgo > 1"], "did you mean ais.sog"),
        (["-e", "nmae"], "name"),
        (["--tz", "Atlantis"], "--tz"),
        (["-T", "fields"], "-e"),
    ],
)
def test_a_mistake_exits_with_2_and_says_what_it_was(log, arguments, complaint):
    result = seashark("read", log, *arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert complaint in result.stderr
    assert "Traceback" not in result.stderr


def test_a_closed_pipe_ends_quietly(tmp_path):
    (path := tmp_path / "long.log").write_text((POSITION + "\n") * 30_000)
    command = [sys.executable, "-m", "tui", "read", path, "-T", "jsonl"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b'{"frame":1,')
        process.stdout.close()
        assert (process.stderr.read(), process.wait(60)) == (b"", 0)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no device that is always full")  # noqa: PTH110
def test_a_full_disk_is_reported(log):
    with open("/dev/full", "wb") as full:  # noqa: PTH123
        result = seashark("read", log, capture_output=False, stdout=full, stderr=subprocess.PIPE)
    assert (result.returncode, result.stderr) == (2, "seashark: standard output: No space left on device\n")


def test_fields_lists_names_with_their_values():
    assert "105 sinking" in seashark("fields", "dsc.nature").stdout
