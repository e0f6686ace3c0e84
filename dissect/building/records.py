"""Specs that hold the symbols or the payload, as those of `read -T jsonl` do.

Unless a field was edited, the message is those very units. A field counts as edited when it differs from what they say.
"""

from collections.abc import Iterator
from typing import Any

from grammars.ais.armour import bits_of, payload_of
from grammars.ais.message import AIS
from grammars.dsc.framing import SYMBOLS
from grammars.dsc.merged import grammar_of
from grammars.vocabulary import LOST, Code, Derived, Expr, Trace
from grammars.vts.high_speed import HSVTS

from .assembly import Assembly, assemble, assembly_of
from .specs import Spec, SpecError, Values, shown
from .targets import Target

_FROM_EARLIER_FRAMES = ("src", "dst", "hsvts.group")  # what a session adds to a high-speed frame that lacks it


def as_sent(spec: Spec) -> Assembly | None:
    reception, grammar = spec.reception, spec.target.grammar
    if grammar is AIS and "ais.payload" in reception:
        payload, length = _payload(reception["ais.payload"], reception.get("ais.bits"))
        return assembly_of(spec, AIS.name, bits_of(payload, length), length, payload)
    if grammar is not AIS and reception.get("dsc.symbols") is not None:
        call, expansion = (_symbols(name, reception.get(name) or []) for name in ("dsc.symbols", "dsc.expansion"))
        name = grammar.name if "proto" in spec.values else grammar_of(call)
        return assembly_of(spec, name, call + expansion, len(call))
    for name in reception.keys() & {"ais.payload", "ais.bits", "dsc.symbols", "dsc.expansion"}:
        if reception[name] is not None and not spec.is_record:
            raise SpecError(f"{name} has no place here: it goes with ais.payload or dsc.symbols, in their protocols")
    return None


def _payload(text: Any, length: Any) -> tuple[bytes, int]:
    if not isinstance(text, str) or any(ord(character) > 255 for character in text):
        raise SpecError(f"ais.payload cannot be {shown(text)}: expected the characters of a VDM sentence's payload")
    length = 6 * len(text) if length is None else length
    if not isinstance(length, int) or not 0 <= length <= 6 * len(text):
        raise SpecError(f"ais.bits cannot be {shown(length)}: the payload has {6 * len(text)}")
    return text.encode("latin-1"), length


def _symbols(name: str, symbols: Any) -> bytes:
    if not isinstance(symbols, list | tuple) or not all(
        s is None or (type(s) is int and 0 <= s < SYMBOLS) for s in symbols
    ):
        raise SpecError(f"{name} cannot be {shown(symbols)}: expected a list of symbols, 0 to 127 or null")
    return bytes(LOST if symbol is None else symbol for symbol in symbols)


def edited(spec: Spec, sent: Assembly) -> Assembly:
    record = sent.trace.record
    edits = {name: value for name, value in spec.values.items() if value != record.get(name)}
    if spec.target.grammar is HSVTS and spec.is_record:
        added = {name for name in _FROM_EARLIER_FRAMES if name not in record}
        edits = {name: value for name, value in edits.items() if not {name, name.partition(".")[0]} & added}
    if not edits and not spec.forced:
        return sent
    refusals = []
    for stale in _stale_names(spec.target, sent.trace, {*edits, *spec.forced}):
        kept = {name: value for name, value in record.items() if name not in stale}
        faults = {name: raw for name, raw in _unsayable(sent.trace).items() if name not in stale}
        try:
            return _spliced(spec, sent, assemble(spec, kept | edits, edits, faults), {*edits, *spec.forced})
        except SpecError as refusal:
            refusals.append(refusal)
    raise refusals[-1]


def _unsayable(trace: Trace) -> Values:
    """Raw values that the record's values would not give back: illegal ones, and the kinds of "not available"."""
    return {
        name: node.raw
        for name, node in trace.latest.items()
        if isinstance(node.raw, int | str) and (node.findings or node.value is None)
        if not isinstance(trace.record.get(name), list) and name not in _MADE_AFRESH
    }


_MADE_AFRESH = ("spare", "dsc.ecc", "dsc.expansion_ecc", "hsvts.checksum", "hsvts.count")


def _stale_names(target: Target, trace: Trace, edits: set[str]) -> Iterator[set[str]]:
    """What to forget of the old message so that the edits can take effect: first as little as may do, then more."""
    derived = [word for words in target.words.values() for word in words if isinstance(word, Derived)]
    was_derived = {name for name, node in trace.latest.items() if node.derived}
    stale = edits | {word.name for word in derived if word.name in was_derived and edits & _reads(word.formula)}
    yield stale
    stale = stale | {
        name for name in trace.record for word in target.fields(name) if edits & _reads(word.default)
    }  # fmt: skip
    yield stale
    deciding = {name for word in derived if word.name in edits for name in _reads(word.formula)}
    codes = {name for name in trace.record for word in target.fields(name) if isinstance(word, Code)}
    lists = {name for name, value in trace.record.items() if isinstance(value, list)}
    yield stale | (codes & deciding) | (lists & (codes | was_derived))


def _reads(formula: Any) -> set[str]:
    return set(formula.fields()) if isinstance(formula, Expr) else set()


def _spliced(spec: Spec, sent: Assembly, rebuilt: Assembly, edits: set[str]) -> Assembly:
    """An AIS message keeps its length, spare bits and padding, if the edited fields can be changed where they lie."""
    old, new = sent.trace.latest, rebuilt.trace.latest
    if spec.target.grammar is not AIS or not edits <= old.keys() & new.keys():
        return rebuilt
    units = bytearray(sent.units)
    for name in edits:
        if (old[name].offset, old[name].length) != (new[name].offset, new[name].length) or new[name].derived:
            return rebuilt
        place = slice(new[name].offset, new[name].offset + new[name].length)
        units[place] = rebuilt.units[place]
    spliced = assembly_of(spec, AIS.name, bytes(units), len(units), payload_of(bytes(units)))
    return spliced if spliced.trace.record.items() <= rebuilt.trace.record.items() else rebuilt
