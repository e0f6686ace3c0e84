from itertools import pairwise

import pytest

from grammars.identity import station
from grammars.identity.forms import FORMS
from grammars.identity.mid import COUNTRIES


@pytest.mark.parametrize(
    "number, kind, country, maker, serial",
    [
        ("232001234", "ship", "United Kingdom", None, None),
        ("023212345", "group", "United Kingdom", None, None),
        ("002191000", "coast", "Denmark", None, None),
        ("009990000", "all-coast", None, None, None),
        ("111257501", "aircraft", "Norway", None, None),
        ("992446001", "aton", "Netherlands", None, None),
        ("982110001", "craft", "Germany", None, None),
        ("826500021", "handheld", "Sweden", None, None),
        ("970123456", "sart", None, 12, 3456),
        ("972000020", "mob", None, 0, 20),
        ("974990001", "epirb", None, 99, 1),
        ("979232001", "amrd", None, None, None),
        *[(n, "unallocated", None, None, None) for n in ("941000022", "971000000", "123456789", "0", "1073741823")],
    ],
)
def test_a_number_tells_its_station(number, kind, country, maker, serial):
    found = station(int(number))
    assert (found.kind, found.country, found.maker, found.serial) == (kind, country, maker, serial)


def test_forms_are_in_order_and_do_not_overlap():
    assert all(one.numbers.stop <= other.numbers.start for one, other in pairwise(FORMS))


def test_every_allotted_mid_is_known():
    assert len(COUNTRIES) == 292
