from pathlib import Path

import pytest

from tests import browsing, incident


@pytest.fixture
def browse(tmp_path, monkeypatch):
    """Runs `async def journey(user)` in a folder of its own, on the incident unless other sources are given."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NO_COLOR", raising=False)
    log = incident.written(Path())

    def run(journey=None, sources=(log,), **options):
        if journey is None:
            return lambda journey: run(journey, sources, **options)
        return browsing.browse(journey, sources, tmp_path / "config" / "browser.json", **options)

    return run
