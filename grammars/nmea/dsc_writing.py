"""From the fields of a call to its `$--DSC` and `$--DSE` sentences."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from construct import Construct, Struct

from grammars.dsc import fields, symbols
from grammars.dsc.expansion import MESSAGES, REQUEST, SPECIFIER
from grammars.dsc.framing import NO_INFORMATION, SYMBOLS
from grammars.dsc.matching import ELEMENTS
from grammars.vocabulary import BuildError
from grammars.vocabulary.draft import Draft, Order

from .dsc import EOS_LETTERS, LEFT_OUT
from .sentence import LONGEST, sentence

TALKER = "CD"
_DSE_OVERHEAD = len("$CDDSE,1,1,A,0123456789*00")


@dataclass
class Written:
    sentences: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # what the call had and the sentences cannot hold, in words


def sentences_of(call: Mapping[str, Any]) -> Written:
    """`call` is a message of protocol dsc, as `read` lists it. No sentence holds its error-check character."""
    if call.get("dsc.format") not in symbols.FORMATS:
        raise BuildError("a DSC sentence needs a call with one of the format specifiers of M.493")
    writer = _Writer(call)
    pairs = writer.expansions()
    writer.written.sentences = [sentence("$", f"{TALKER}DSC", *writer.call_fields(), "E" if pairs else "")]
    groups = _in_sentences(pairs)
    for number, group in enumerate(groups, 1):
        head = (f"{TALKER}DSE", len(groups), number, "Q" if writer.asks else "A", writer.identity("src"))
        writer.written.sentences.append(sentence("$", *head, *group))
    return writer.written


def _in_sentences(pairs: list[str]) -> list[list[str]]:
    groups: list[list[str]] = []
    for pair in pairs:
        if not groups or _DSE_OVERHEAD + len(",".join(["", *groups[-1], pair])) > LONGEST:
            groups.append([])
        groups[-1].append(pair)
    return groups


class _Writer:
    def __init__(self, call: Mapping[str, Any]) -> None:
        self.call = {name: value for name, value in call.items() if value is not None}
        self.written = Written()
        self.asks = any(self.call.get(message.command.name) == REQUEST for message in MESSAGES.values())

    def symbol(self, name: str) -> str:
        return f"{self.call[name] - LEFT_OUT:02d}" if self.call.get(name, 0) >= LEFT_OUT else ""

    def identity(self, name: str) -> str:
        return f"{self.call[name]}{self.call.get(f'dsc.{name}_digit', 0)}" if name in self.call else ""

    def digits(self, what: str, *parts: Construct) -> str:
        """The symbols of these fields, as the call would send them, without the filler at their end."""
        draft = Draft(SYMBOLS, Order(self.call, {}))
        try:
            Struct(*parts).build_stream(None, draft)
            if max(units := draft.units.rstrip(bytes([NO_INFORMATION])), default=0) < LEFT_OUT:
                return "".join(f"{symbol:02d}" for symbol in units)
        except BuildError:
            pass
        self.written.left_out.append(what)
        return ""

    def call_fields(self) -> list[str]:
        call, form = self.call, self.call["dsc.format"]
        address = self.digits("the area", fields.AREA) if "dsc.area_lat" in call else self.identity("src")
        lacking = {"dst": "the address", "dsc.duration": "the duration"} | (
            {"src": "the sender"} if "dsc.area_lat" in call else {}
        )
        self.written.left_out += [words for name, words in lacking.items() if name in call]
        eos = next((letter for letter, symbol in EOS_LETTERS.items() if symbol == call.get("dsc.eos")), "")
        head = [self.symbol("dsc.format"), address, self.symbol("dsc.category")]
        if form == symbols.ALERT:
            cancelled = self.identity("casualty") if call.get("command") == "distress-cancel" else ""
            return [*head, self.symbol("dsc.nature"), self.symbol("dsc.comms"), *self.fix(), cancelled, "", eos]
        head.append(self.symbol("dsc.telecommand1"))
        if call.get("dsc.telecommand1") in (symbols.DISTRESS_ACK, symbols.DISTRESS_RELAY):
            return [
                *head,
                self.symbol("dsc.comms"),
                *self.fix(),
                self.identity("casualty"),
                self.symbol("dsc.nature"),
                eos,
            ]
        if call.get("command") == "position-reply":
            where = ["", ""] if "dsc.declined" in call else self.fix()
        elif "dsc.quadrant" in call:
            where = [self.digits("an illegal position", fields.POSITION), call.get("dsc.number", "")]
        else:
            has_any = any(name in call for name in ELEMENTS)
            proposal = self.digits("an illegal frequency", fields.RECEIVE, fields.TRANSMIT) if has_any else ""
            where = [proposal, call.get("dsc.number", "")]
        return [*head, self.symbol("dsc.telecommand2"), *where, "", "", eos]

    def fix(self) -> list[str]:
        return [self.digits("an illegal position", fields.POSITION), self.digits("an illegal time", fields.TIME)]

    def expansions(self) -> list[str]:
        """Code and data for each. Empty data is a request in a query, and means that there is none in any other."""
        pairs = []
        for specifier in self.call.get(SPECIFIER.name, ()):
            if (message := MESSAGES.get(specifier)) is None:
                self.written.left_out.append("an unassigned expansion")
            elif (command := self.call.get(message.command.name)) == NO_INFORMATION and self.asks:
                self.written.left_out.append(f"that there is no {message.label}")
            elif not message.names & self.call.keys():
                self.written.left_out.append(f"an unreadable {message.label}")
            else:
                data = "" if command else self.digits(f"the {message.label}", message.data)
                pairs += [f"{specifier - LEFT_OUT:02d},{data}"] if data or command else []
        return pairs
