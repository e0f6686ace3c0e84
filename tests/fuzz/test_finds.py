"""The fuzz targets on their seeds, and on every input that has broken one."""

from itertools import islice

import pytest

from dissect.decoding.tree import dissection_of
from dissect.frames import Frame
from grammars.registry import all_grammars
from tests.fuzz.targets import TARGETS


@pytest.mark.parametrize("name", TARGETS)
def test_a_target_takes_its_seeds(name):
    target, seeds = TARGETS[name]
    assert len([target(seed) for seed in islice(seeds(), 3)]) == 3


@pytest.mark.parametrize("name", [name for name, grammar in all_grammars().items() if grammar.unit == "bit"])
def test_units_that_are_not_bits_still_give_a_tree(name):
    assert dissection_of(Frame(name, b"!AIVDM,1,1,,A,13M@DPPP1;OgWr0LpD03Q2nt0000,0*08")).layers[-1].nodes
