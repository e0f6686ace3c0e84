"""Generated captures of invented vessels. `python -m samples` builds them again from `samples/scenario`."""

from pathlib import Path

FOLDER = Path(__file__).parent


def paths() -> list[Path]:
    """The captures, for `seashark demo`. Every message in them has a time, so they merge into one day."""
    return sorted([*FOLDER.glob("*.log"), *FOLDER.glob("*.wav")])
