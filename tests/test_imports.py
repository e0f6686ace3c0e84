import subprocess
import sys

import dissect
from tests.logs import POSITION
from tests.support import ROOT, peer_module


def modules_after(arguments, text=""):
    """The top-level packages that a command has loaded by its end."""
    program = (
        "import atexit, sys; from tui.cli import main; "
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr)); main()"
    )
    run = subprocess.run(
        [sys.executable, "-c", program, *arguments], input=text, capture_output=True, text=True, cwd=ROOT
    )
    assert run.returncode == 0
    return {name.partition(".")[0] for name in run.stderr.split()}


def test_help_loads_no_library():
    assert not modules_after(["--help"]) & {"polars", "numpy", "textual", "construct", "grammars"}


def test_reading_a_log_loads_nothing_that_it_does_not_use():
    loaded = modules_after(["read", "-"], POSITION)
    assert "polars" in loaded
    assert not loaded & {"textual", "scapy", "pyshark", "soundfile", "lark", "jinja2", "serial"}


def test_fox_it_s_packages_still_import_beside_ours():
    assert peer_module("dissect.cstruct").cstruct().uint16(b"\x01\x00") == 1


def test_the_public_names_exist():
    assert all(callable(getattr(dissect, name)) for name in dissect.__all__)
