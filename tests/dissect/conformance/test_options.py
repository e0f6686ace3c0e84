"""Stations, classes and waivers."""

import pytest

from dissect import SeasharkError
from dissect.conformance import Waiver
from tests.dissect.conformance.stories import COAST, OTHER, SHIP, call, distress, grades, later, lines, session_of

POLLS = [(0, call("poll", SHIP, COAST)), (1, call("poll", OTHER, COAST))]


def test_only_the_stations_named_are_judged(tmp_path):
    session = session_of(tmp_path, lines([*POLLS, (2, call("poll-ack", COAST, SHIP))]))
    assert [session.check(stations=each).verdict for each in (SHIP, [COAST], "211000001")] == [
        "fail",
        "pass",
        "inconclusive",
    ]
    assert {each.station for each in session.check(stations=COAST).rules} == {"002321000"}


def test_a_named_station_that_never_answers_fails_on_the_bench(tmp_path):
    session = session_of(tmp_path, lines([(0, call("call", COAST, SHIP)), *later(400)]))
    assert grades(session.check(bench=True), "m493.ack") == {}
    assert session.check(stations=SHIP).verdict == "inconclusive"
    assert grades(session.check(bench=True, stations=SHIP), "m493.ack") == {str(SHIP): "fail"}


@pytest.mark.parametrize(("declared", "grade"), [(None, "pass"), ("a", "pass"), ("D", "fail")])
def test_a_declared_class_narrows_what_a_ship_may_send_and_leaves_the_coast_alone(tmp_path, declared, grade):
    story = [(at, distress("distress-relay", src, OTHER)) for at, src in enumerate((SHIP, COAST))]
    result = session_of(tmp_path, lines(story)).check(equipment_class=declared)
    assert grades(result, "m493.class") == {str(SHIP): grade, "002321000": "pass"}


def test_a_waiver_turns_a_failure_into_a_warning_with_its_reason(tmp_path):
    session = session_of(tmp_path, lines(POLLS))
    (tmp_path / "w.toml").write_text(
        f'[[waiver]]\nrule = "m493.class"\nstation = {SHIP}\nreason = "Sold as it is"', "utf-8-sig"
    )
    result = session.check(waivers=tmp_path / "w.toml")
    assert grades(result, "m493.class") == {str(SHIP): "warn", str(OTHER): "fail"}
    assert [each.detail.endswith("Waived: Sold as it is") for each in result.rules if each.waiver] == [True]
    assert session.check(waivers=[Waiver("m493.class", "Old stock")]).verdict == "pass"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[[waiver]\n", "not TOML"),
        ('"m493.ecc" = "why"', r"expected only tables \[\[waiver\]\]"),
        ('[[waiver]]\nrule = "m493.eec"\nreason = "x"', "waiver 1: there is no rule .* did you mean m493.ecc"),
        ('[[waiver]]\nrule = "m493.ecc"', "it needs a reason"),
        ('[[waiver]]\nrule = "m493.ecc"\nreason = "x"\nstaton = 1', "did you mean station"),
        ('[[waiver]]\nrule = "m493.ecc"\nreason = "x"\nstation = "ours"', "waiver 1: “ours” is no station"),
    ],
)
def test_a_bad_file_of_waivers_is_refused_with_its_name(tmp_path, text, words):
    (tmp_path / "w.toml").write_text(text)
    with pytest.raises(SeasharkError, match=f"w.toml: .*{words}"):
        session_of(tmp_path, lines(POLLS)).check(waivers=tmp_path / "w.toml")
