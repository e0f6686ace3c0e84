"""From the grammars to Lua, and the command that writes it."""

import sys

import pytest
from construct import Switch

from dissect.plugins.declarations import declarations
from dissect.plugins.lua_patterns import lua_patterns
from dissect.plugins.lua_text import NoMirror, quoted
from dissect.plugins.wireshark import interpreter_source, personal_folder
from grammars.common import INPUT_FAULTS
from grammars.vocabulary import Alphabet, Derived, Expr, Grammar, Number, Pass, Rest, Text, field
from grammars.vocabulary.field import Word
from tests.logs import POSITION
from tests.support import seashark
from tests.wireshark import Wireshark, write_datagrams


class Novel(Word):
    def _parse(self, stream, context, path):
        stream.take(1)


class Squared(Number):
    def scaled(self, raw):
        return raw * raw


class Backwards(Number):
    def raw_of(self, units, cursor):
        return super().raw_of(units[::-1], cursor)


class Shouted(Text):
    def value_of(self, raw):
        return raw.upper()


class Half(Rest):
    def width(self, cursor):
        return cursor.remaining // 2


@pytest.fixture(scope="module")
def in_lua():
    interpreter = interpreter_source()
    return lambda word: declarations([Grammar("new", "New", "bit", word, clause="", faults=INPUT_FAULTS)], interpreter)


@pytest.mark.parametrize(
    ("word", "named"),
    [
        (Novel(), "Novel has no mirror"),
        (Backwards(4, "x"), "Backwards has its own raw_of"),
        (Squared(30, "too wide to tabulate"), "Squared has its own scaled"),
        (Shouted(6, "x", Alphabet("ab")), "Shouted has its own value_of"),
        (Number(Half(), "x"), "Half has its own width"),
        (Derived("x", Expr("cubed", field("x"))), "the operator cubed"),
        (Derived("x", field("x") == 2**60), "cannot hold exactly"),
        (Switch(lambda context: 1, {1: Pass}), "function has no mirror"),
    ],
)
def test_a_word_without_a_mirror_stops_generation(in_lua, word, named):
    with pytest.raises(NoMirror, match=named):
        in_lua(word)


def test_a_narrow_field_with_methods_of_its_own_is_tabulated(in_lua):
    assert '[-2]={value=4, text="4"}' in in_lua("x" / Squared(2, "x", signed=True))


def test_no_text_can_leave_its_string():
    assert quoted('"]]\\\n\x001°') == r'"\034]]\092\010\0001\194\176"'


@pytest.mark.parametrize(
    ("expression", "patterns"),
    [
        ("[0-9]{1,3}", ["[0-9][0-9]?[0-9]?"]),
        (r",d(-?[0-9.]+)(?:,|$)", [",d(%-?[0-9%.]+),", ",d(%-?[0-9%.]+)$"]),
        (r"[\\,]a(?:\.b)?\s", ["[\\,]a%.b%s", "[\\,]a%s"]),
        ("(?:x,){2}[A-Z-]%", ["x,x,[A-Z%-]%%"]),
    ],
)
def test_regular_expressions_become_lua_patterns(expression, patterns):
    assert lua_patterns(expression) == patterns


@pytest.mark.parametrize("expression", ["(ab)+", "a(?=b)", r"\bword", "a+?", "(a", "a)"])
def test_what_lua_patterns_cannot_say_is_refused(expression):
    with pytest.raises(NoMirror):
        lua_patterns(expression)


def test_once_installed_it_is_loaded_unasked(tmp_path, monkeypatch):
    wireshark = Wireshark(tmp_path)
    wireshark.options = []
    for name, value in wireshark.environment.items():
        monkeypatch.setenv(name, value)
    done = seashark("wireshark-plugin", "--install")
    assert (done.returncode, done.stdout) == (0, "")
    assert str(personal_folder() / "seashark.lua") in done.stderr
    assert wireshark.rows(write_datagrams(tmp_path / "one.pcapng", [POSITION]), "ais.type") == [["1"]]


def test_the_folder_on_windows(monkeypatch, tmp_path):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    monkeypatch.delenv("WIRESHARK_APPDATA", raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    assert personal_folder() == tmp_path / "Wireshark" / "plugins"


def test_it_prints_what_it_writes_and_names_a_place_that_it_cannot_write(tmp_path):
    assert seashark("wireshark-plugin", "-o", tmp_path).returncode == 0
    assert seashark("wireshark-plugin").stdout == (tmp_path / "seashark.lua").read_text("utf-8")
    refused = seashark("wireshark-plugin", "-o", tmp_path / "none" / "x.lua")
    assert (refused.returncode, "x.lua: cannot be written" in refused.stderr) == (2, True)
