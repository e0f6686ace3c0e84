"""The numbers that a grammar's program knows things by: slots for fields, and places for rules, texts and wordings."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from construct import Construct, IfThenElse, Switch

from grammars.common import COMMON
from grammars.identity import Identity
from grammars.identity.forms import PARTS
from grammars.registry import all_fields
from grammars.vocabulary import Check, Derived, Expr, Field, Grammar, IfPresent, OneOf, Rule, Summary
from grammars.vocabulary.structure import words_in

from .steps import SAID_TEXT, SIZE_BITS

_SUMMARY_SLOTS = ("summary", "summary.number")  # SAID_TEXT and SAID_NUMBER
_SUPPLIED_DECIMALS = 6
WORDING_BITS = 12  # a number in a summary has the place of its wording below it


class Form(NamedTuple):
    kind: str
    decimals: int = 0


class Layout:
    def __init__(self, grammar: Grammar) -> None:
        words = list(words_in(grammar.body))
        self.forms: dict[str, Form] = {}
        for name, form in (each for word in words for each in _forms_of(word)):
            known = self.forms.get(name, form)
            self.forms[name] = Form(form.kind if known.kind == "integer" else known.kind, max(known[1], form[1]))
        common = [info.name for info in COMMON if info.name in self.forms]
        self.slots = {name: slot for slot, name in enumerate(dict.fromkeys([*_SUMMARY_SLOTS, *common, *self.forms]))}
        self.common_slots = len(_SUMMARY_SLOTS) + len(common)  # those below it

        # What an expression reads and the grammar does not declare, the source may supply. Such names come first, and
        # what only summaries read comes last.
        reads = list(dict.fromkeys(each for word in words for each in _reads_of(word)))
        self.supplied = [name for op, name in reads if name not in self.forms and op == "field"]
        for name in self.supplied:
            kind = all_fields()[name].kind
            self.forms[name] = Form(kind, _SUPPLIED_DECIMALS * (kind == "number"))
        reads = [*(("field", name) for name in self.supplied), *sorted(reads, key=lambda read: read[0] == "said")]
        self.registers = {read: place for place, read in enumerate(dict.fromkeys(reads))}

        self.gates: dict[int, set[int]] = {}
        self.rules: list[Rule] = []
        self.wordings: list[Callable[[int], str]] = []
        self.constants = bytearray()
        self._handles: dict[str, int] = {}
        self.words_for, self.rules_in = lru_cache(1 << 16)(self._words_for), lru_cache(1 << 10)(self._rules_in)

    def among(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if name in self.slots]

    def handle(self, text: str) -> int:
        if text not in self._handles:
            self._handles[text] = len(self.constants) << SIZE_BITS | len(text.encode())
            self.constants += text.encode()
        return self._handles[text]

    def gate(self, words: Iterable[Construct]) -> int:
        """A slot that is due if any that these words give is."""
        slot, inside = len(self.slots) + len(self.gates), words_in(*words)
        self.gates[slot] = {SAID_TEXT, *(self.slots[name] for word in inside for name, _ in _forms_of(word))}
        return slot

    def bit(self, rule: Rule) -> int:
        return _place(self.rules, rule, 63)

    def wording(self, words: Callable[[int], str]) -> int:
        return _place(self.wordings, words, 1 << WORDING_BITS)

    def _words_for(self, worded: int) -> str:
        return self.wordings[worded % 2**WORDING_BITS](worded >> WORDING_BITS)

    def _rules_in(self, bits: int) -> list[Rule]:
        return [rule for bit, rule in enumerate(self.rules) if bits >> bit & 1]


def _place(items: list[Any], item: Any, most: int) -> int:
    if item not in items:
        if len(items) == most:
            raise TypeError(f"the bulk decoder has room for only {most} of {type(item).__name__}")
        items.append(item)
    return items.index(item)


def _forms_of(word: Construct) -> Iterator[tuple[str, Form]]:
    if isinstance(word, Field):
        yield word.name, Form(word.kind, word.decimals if word.kind == "number" else 0)
    if isinstance(word, Identity):
        yield from ((f"{word.name}.{part.name}", Form(part.kind)) for part in PARTS)
    if isinstance(word, Derived):
        is_rounded = isinstance(word.formula, Expr) and word.formula.op == "rounded"
        yield word.name, Form(word.kind, word.formula.args[1] if is_rounded else 0)


def _reads_of(word: Construct) -> Iterator[tuple[str, str]]:
    """What must be remembered for it: a `field`'s value, its `raw` number, or what is `said` of it in a summary."""
    match word:
        case Field():
            yield from _reads_in(word.width)
        case Derived():
            yield from _reads_in(word.formula)
        case Check() | IfPresent():
            yield from _reads_in(word.when)
        case Switch():
            yield from _reads_in(word.keyfunc)
        case IfThenElse():
            yield from _reads_in(word.condfunc)
        case OneOf():
            yield from _reads_in(*(guard for guard, _ in word.choices))
        case Summary():
            for name in (name for phrase in word.phrases for name in phrase[1::2] if name != "length"):
                yield from [("field", "lat"), ("field", "lon")] if name == "position" else [("said", name)]


def _reads_in(*terms: Any) -> Iterator[tuple[str, str]]:
    for term in terms:
        if isinstance(term, Expr):
            yield from [(term.op, term.args[0])] if term.op in ("field", "raw") else _reads_in(*term.args)
