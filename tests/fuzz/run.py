"""Coverage-guided fuzzing of our readers, grammars and filter parser: `python -m tests.fuzz.run TARGET SECONDS`.

It needs `pip install atheris`, and starts from the project's own samples. A find is saved in the current folder; it
belongs in tests/fuzz/test_finds.py.
"""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["grammars", "dissect"], enable_loader_override=False):
    from tests.fuzz.targets import TARGETS


def main():
    name, seconds = sys.argv[1:3]
    target, seeds = TARGETS[name]
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds()):
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([sys.argv[0], corpus, f"-max_total_time={seconds}", "-max_len=4096", "-timeout=30"], target)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
