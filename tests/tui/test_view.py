"""`seashark view` and `seashark demo`, as processes."""

import os
import select
import subprocess
import sys

import pytest

from tests import incident
from tests.support import ROOT, seashark


def test_without_a_terminal_it_prints_what_read_would(tmp_path):
    arguments = (incident.written(tmp_path), "--mmsi", incident.BARGE, "-Y", "dsc")
    printed = seashark(*arguments).stdout
    assert printed.startswith("    8 2026-07-15 06:22:00.000 dsc   244999002 → 002329900 safety   test ")
    assert [line.split()[0] for line in printed.splitlines()] == ["8", "9", "11"]


def test_the_demo_has_a_distress_incident():
    assert "Distress: sinking" in seashark("demo", "--command", "distress-alert").stdout


def test_a_word_that_is_nearly_a_command_gets_a_suggestion():
    done = seashark("exprot", "x.log")
    assert (done.returncode, done.stderr) == (
        2,
        "seashark: exprot: there is no such file or command; did you mean export?\n",
    )


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
def test_keys_come_from_the_terminal_while_messages_come_down_a_pipe(tmp_path):
    ours, theirs = os.openpty()
    # A new session takes the first terminal that it opens for its own.
    command = ["sh", "-c", 'exec "$0" -m tui - 1<>"$1" 2>&1', sys.executable, os.ttyname(theirs)]
    environment = os.environ | {"TERM": "xterm", "XDG_CONFIG_HOME": str(tmp_path), "HOME": str(tmp_path)}
    with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment, cwd=ROOT, start_new_session=True) as process:

        def shown(text):
            seen = b""
            while text not in seen:
                assert select.select([ours], [], [], 30)[0], seen[-2000:]
                seen += os.read(ours, 1 << 16)

        try:
            process.stdin.write(f"{incident.lines()[1]}\n".encode())
            process.stdin.flush()
            shown(b"GREY PETREL")
            os.write(ours, b"q")
            shown(b"\x1b[?1049l")  # it leaves the alternate screen
            assert process.wait(30) == 0
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)
