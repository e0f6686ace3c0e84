import pytest

from dissect.filters import complete

VESSELS = {"232001234": "NORTH STAR", "002320011": "", "972010001": ""}


def offered(text):
    """A bar in the text is the cursor."""
    cursor = text.index("|") if "|" in text else None
    return [completion.text for completion in complete(text.replace("|", ""), cursor, VESSELS)]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("categ", "category"),
        ("dsc and (not ais.so", "ais.sog"),
        ("dsc.natu| == sinking", "dsc.nature"),
        ("category ", "=="),
        ("category =", "=="),
        ("name con", "contains"),
        ("ais.type not ", "in"),
        ("ais.type in ", "{"),
        ("category == dis", "distress"),
        ("category==", "distress"),
        ("dsc.nature in {100, sin", "sinking"),
        ("dsc.nature not in {sin", "sinking"),
        ("mmsi == 97", "972010001"),
        ("mmsi == 2320011", "002320011"),
        ("mmsi == north", "232001234"),
        ("category == distress a", "and"),
        ("ais.type in {1} o", "or"),
        ("dsc ", "and"),
    ],
)
def test_the_best_completion(text, first):
    assert offered(text)[0] == first


def test_a_field_is_found_without_its_prefix():
    assert "ais.sog" in offered("sog")


@pytest.mark.parametrize("text", ["nonsense == ", 'name == "dsc and ca', "name contains ", "ais.sog > "])
def test_nothing_is_offered_where_nothing_is_known(text):
    assert offered(text) == []


def test_a_completion_replaces_the_whole_word_at_the_cursor():
    text = "category == disxx and dsc"
    assert complete(text, 15)[0].applied_to(text) == ("category == distress and dsc", 20)
