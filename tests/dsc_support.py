"""Calls for tests, written as the standard's tables write them."""

import json
from functools import reduce
from operator import xor

import dissect
from grammars.dsc.call import CALL
from tests.support import json_lines, shared

WORDS = {
    "SHIP": "23 20 01 23 40",
    "OTHER": "23 50 04 56 70",
    "COAST": "00 23 29 99 10",
    "GROUP": "02 32 01 23 40",
    "MOB": "97 21 23 45 60",
    "POS": "15 02 70 03 31",
    "NOWHERE": "99 99 99 99 99",
    "AREA": "04 40 03 05 08",
    "UTC": "08 29",
    "CH6": "90 00 06 126 126 126",
    "KHZ": "08 29 10 08 29 10",
    "EMPTY": "126 126 126 126 126 126",
}


def sealed(text):
    """The symbols up to the end of sequence, with their error check added."""
    symbols = [int(word) for word in " ".join(WORDS.get(word, word) for word in text.split()).split()]
    return [*symbols, reduce(xor, symbols)]


def parsed(call, expansion=None, **known):
    symbols = sealed(call)
    return CALL.parse(bytes(symbols + (sealed(expansion) if expansion else [])), len(symbols), known)


def findings(parse):
    return [(finding.rule.id, finding.field) for finding in parse.findings]


def spelled(symbols):
    return " ".join("?" if symbol is None else str(symbol) for symbol in symbols)


def messages_of(folder, *lines, **options):
    path = folder / "log.txt"
    path.write_text("\n".join(lines), encoding="utf-8")
    return list(dissect.open(path, **options))


def picked(fields, expected):
    """Just the fields that are expected, with None for one that is absent."""
    return {name: fields.get(name) for name in expected}


def real_calls():
    """The call, its expansion and a frequency in its band, for every verified call in the shared data."""
    vhf = json_lines(shared("data/dsc/ch70-calls.jsonl").read_text())
    hf = json.loads(shared("data/dsc/hf_symbol_vectors.json").read_text())
    return [(call["symbols"], call["expansion"] or [], 156525) for call in vhf] + [
        (call["symbols"], [], 8414.5) for call in hf
    ]
