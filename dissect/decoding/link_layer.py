"""The link layer of a call, for the tree and for the browser's rows of DX and RX characters."""

from collections.abc import Iterator
from dataclasses import dataclass

from dissect.frames import Frame
from grammars.dsc import link
from grammars.dsc.framing import CHARACTER_BITS
from grammars.dsc.link import UNHEARD, Character, Copy, Link, State
from grammars.vocabulary import LOST, Node

from .layer import Layer

INFORMATION_BITS = 7
CHARACTERS = "M.493 Annex 1 §1.1.1"
STATES: dict[State, str] = {
    "good": "",
    "repaired": " (repaired from another copy)",
    "estimated": " (estimated: no copy spells it)",
    "lost": "",
}


@dataclass(frozen=True)
class Cell:
    """One slot of a row."""

    slot: int
    text: str  # the symbol heard, or "?" if the check bits are wrong, or "-" if there was no signal
    is_right: bool
    state: State  # of the character that this is a copy of
    offset: int | None  # of its symbol in the message's own layer; None for phasing and filler
    bit_offset: int  # in the link layer


def rows(frame: Frame) -> dict[str, list[Cell]]:
    """The slots of a call by stream, "DX" and "RX" (or "" where each is sent once). Empty if it has no link layer."""
    if frame.carrier != link.NAME:
        return {}
    heard, streams = Link.unpack(frame.carrier_data), dict[str, list[Cell]]()
    pairs = ((copy, character) for character in heard.characters for copy in character.copies)
    for copy, character in sorted(pairs, key=lambda pair: pair[0].slot):
        text = "-" if copy.bits == UNHEARD else "?" if copy.symbol is None else str(copy.symbol)
        cell = Cell(copy.slot, text, copy.is_right, character.state, character.offset, _offset(heard, copy.slot))
        streams.setdefault(copy.stream, []).append(cell)
    return streams


def layers(carrier_data: bytes) -> list[Layer]:
    heard = Link.unpack(carrier_data)
    layer = Layer(link.NAME, "DSC link layer", "bit", heard.bits, list(_nodes(heard)))
    slots = {node.name: node for node in layer.walk()}
    for finding in heard.findings():
        slots[finding.field].findings.append(finding)
    return [layer]


def _offset(heard: Link, slot: int) -> int:
    return len(heard.dots) + slot * CHARACTER_BITS


def _spelled(bits: bytes) -> str:
    return "".join("?" if bit > 1 else str(bit) for bit in bits)


def _nodes(heard: Link) -> Iterator[Node]:
    counts = heard.counts()
    if count := len(heard.dots):
        yield Node(
            link.DOTS.name, "Dot pattern", 0, count, _spelled(heard.dots), count, f"{count} bits", link.DOTS.clause
        )
    by_role = {
        role: [each for each in heard.characters if each.role == role and each.copies]
        for role in ("phasing", "call", "fill", "expansion")
    }
    if phasing := [_copy(heard, each.copies[0]) for each in by_role["phasing"]]:
        received = counts[link.PHASING_COUNT.name]
        yield _group(
            link.PHASING_COUNT.name,
            "Phasing",
            phasing,
            received,
            f"{received} of {len(phasing)} right",
            link.PHASING_COUNT.clause,
        )
    if call := [_character(heard, each) for each in by_role["call"]]:
        damage = ", ".join(f"{counts[f'link.{state}']} {state}" for state in STATES if counts.get(f"link.{state}"))
        yield _group("link.call", "Characters", call, None, damage or "every copy good", link.REPAIRED.clause)
    expansion = [_copy(heard, each.copies[0]) for each in by_role["fill"]]
    if expansion := expansion + [_character(heard, each) for each in by_role["expansion"]]:
        yield _group("link.expansion", "Expansion", expansion, None, "", "M.821 Annex 1 §2.2")
    taken = {copy.slot for copy in heard.copies}
    for slot in (slot for slot in range(len(heard.slots)) if slot not in taken):
        bits = _spelled(heard.slots[slot])
        yield Node(
            f"link.slot{slot}", f"Slot {slot}", _offset(heard, slot), CHARACTER_BITS, bits, None, "not used", CHARACTERS
        )


def _group(name: str, label: str, children: list[Node], value: int | None, text: str, clause: str) -> Node:
    start, end = min(child.offset for child in children), max(child.offset + child.length for child in children)
    return Node(name, label, start, end - start, None, value, text, clause, children=children)


def _character(heard: Link, character: Character) -> Node:
    symbol = None if character.symbol == LOST else character.symbol
    text = ("lost" if symbol is None else str(symbol)) + STATES[character.state]
    copies = [_copy(heard, copy) for copy in character.copies]
    return _group("link.character", f"Symbol {character.offset}", copies, symbol, text, link.REPAIRED.clause)


def _copy(heard: Link, copy: Copy) -> Node:
    start, label = _offset(heard, copy.slot), f"{copy.stream} slot {copy.slot}".strip()
    node = Node(
        f"link.slot{copy.slot}", label, start, CHARACTER_BITS, _spelled(copy.bits), copy.symbol, clause=CHARACTERS
    )
    if max(copy.bits) > 1:
        node.text = "not received"
        return node
    information, check = copy.bits[:INFORMATION_BITS], copy.bits[INFORMATION_BITS:]
    number, sent, zeros = int(_spelled(information)[::-1], 2), int(_spelled(check), 2), information.count(0)
    if copy.symbol is None:
        node.text = "fails its check"
    else:
        node.text = str(copy.symbol) + (
            "" if copy.is_right or copy.expected == LOST else f" (should be {copy.expected})"
        )
    verdict = "correct" if sent == zeros else f"should be {zeros}"
    node.children = [
        Node(
            "link.information",
            "Information bits, lowest first",
            start,
            len(information),
            _spelled(information),
            number,
            str(number),
            CHARACTERS,
        ),
        Node(
            "link.check",
            "Check bits: the count of zeros",
            start + len(information),
            len(check),
            _spelled(check),
            sent,
            f"{sent} ({verdict})",
            CHARACTERS,
        ),
    ]
    return node
