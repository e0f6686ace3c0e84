"""Whatever is missing, doubled, garbled or out of order, a check comes to a result."""

import json
import random

import pytest

import samples
from dissect.conformance import write_report
from dissect.statistics import statistics_of
from tests.dissect.conformance.stories import session_of


def mangled(chance):
    """Lines of the samples, some twice, some without their time, and some with a word lost or changed."""
    lines = [line for path in samples.paths() if path.suffix == ".log" for line in path.read_text("utf-8").splitlines()]
    kept = [line.split() for line in lines if line[:1].isdigit() for _ in range(chance.choice([0, 1, 1, 2]))]
    for words in chance.sample(kept, len(kept) // 5):
        words[chance.randrange(len(words))] = chance.choice(["", "?", "126", "99"])
    for _ in range(20):
        kept.insert(chance.randrange(len(kept)), kept.pop(chance.randrange(len(kept))))
    return "\n".join(" ".join(words) for words in kept)


@pytest.mark.parametrize("seed", range(2))
def test_mangled_samples_get_a_verdict_with_words_for_every_rule(tmp_path, seed):
    session = session_of(tmp_path, mangled(random.Random(seed)))
    result = session.check(bench=bool(seed % 2))
    assert all(each.detail for each in result.rules)
    assert all(finding.text for _, finding in result.findings_across_messages())
    assert json.loads("".join(result.json_slices())) == result.as_dict()
    write_report(result, tmp_path / "report.html")
    assert statistics_of(session.batches()).as_dict()["messages"] == len(session)
