"""What tests need from outside the checkout. It may be missing on a laptop, but never in CI."""

import importlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def _missing(what):
    if os.environ.get("CI"):
        pytest.fail(f"{what} is missing, and CI must run every test")
    pytest.skip(f"{what} is missing")


def shared(relative):
    """A file or folder under ../shared, such as "data/ais/gpsd/sample.aivdm"."""
    path = SHARED / relative
    if not path.exists():
        _missing(f"../shared/{relative}")
    return path


def peer_program(name):
    found = shutil.which(name) or shutil.which(name, path=str(Path(sys.executable).parent))
    return found or _missing(f"the program {name}")


def peer_module(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        return _missing(f"the package {name}")


def seashark(*arguments, **options):
    """Run the command as a user would, in a process of its own."""
    options = {"capture_output": True, "encoding": "utf-8", "cwd": ROOT, "timeout": 120} | options
    return subprocess.run([sys.executable, "-m", "tui", *map(str, arguments)], **options)


def json_lines(text):
    return [json.loads(line) for line in text.split("\n") if line]
