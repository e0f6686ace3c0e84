"""A grammar, written out as kernel source. `Program(grammar).sources` has the text of each function."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from construct import Construct, IfThenElse, Pass, Struct, Switch

from dissect.kernels import Generated
from grammars.ais.positions import CLASS_A, CLASS_B
from grammars.identity import Identity, forms
from grammars.identity.mid import COUNTRIES
from grammars.vocabulary import (
    Check, Data, Derived, Field, Grammar, Group, IfPresent, Number, OneOf, Rest, Rule, Spare, Summary, Text,
)  # fmt: skip
from grammars.vocabulary.cursor import counted
from grammars.vocabulary.derived import quantity
from grammars.vocabulary.numbers import within
from grammars.vocabulary.structure import words_in

from . import steps
from .formulas import AT, LENGTH, Formulas
from .layout import Layout
from .terms import FALSE, TRUE, Term, call, choice

_END, _RAW, _VALUE = Term("end"), Term("raw"), Term("value")
_WHOLE = Term("(at < end <= length)", "truth")
_COMMONEST = {*words_in(CLASS_A), *words_in(CLASS_B)}  # nine messages in ten; only their code is worth optimising


class Program:
    """Each function takes the offset `at` and the message's `length`, and returns the offset after what it read."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar, self.layout = grammar, Layout(grammar)
        self._formulas, self._count_of_units = Formulas(self.layout), partial(counted, unit=grammar.unit)
        self._functions: dict[object, str] = {}
        self.sources: dict[str, str] = {}
        self._lines: list[str] = []
        self._depth = 0
        self._rare: set[str] = set()
        self._is_rare = False
        self._alphabets: dict[str, str] = {}
        name = self._function(grammar, grammar.name, "at: int, length: int", self._message)
        names = {name: value for name, value in vars(steps).items() if getattr(value, "__module__", None) == steps.__name__ or name.isupper()}
        names |= {name: values for name, (_, values) in self._formulas.tables.items()}
        names |= {name: characters.encode("ascii") for characters, name in self._alphabets.items()}
        names |= {name: Generated(name, source, names, name in self._rare) for name, source in self.sources.items()}
        self.code: Generated = names[name]

    def _function(self, key: object, label: str, parameters: str, write: Callable[[], None], is_rare: bool = False) -> str:
        """Its name. It is written once, however many messages share it."""
        if key not in self._functions:
            name = "".join(letter if letter.isascii() and letter.isalnum() else "_" for letter in label.lower())
            self._functions[key] = name = f"read_{name}_{len(self._functions)}"
            outer = self._lines, self._depth, self._is_rare
            self._is_rare = self._is_rare or is_rare
            self._rare.update([name] if self._is_rare else [])
            self._lines, self._depth = [f"def {name}(work: Work, {parameters}) -> int:\n"], 1
            write()
            self.sources[name] = "".join(self._lines)
            self._lines, self._depth, self._is_rare = outer
        return self._functions[key]

    def _say(self, line: str) -> None:
        self._lines.append(f"{'    ' * self._depth}{line}\n")

    @contextmanager
    def _under(self, heading: str) -> Iterator[None]:
        """A heading with nothing under it is left out."""
        self._say(heading)
        count = len(self._lines)
        self._depth += 1
        yield
        self._depth -= 1
        if len(self._lines) == count:
            self._lines.pop()

    def _when(self, condition: Term, *lines: str) -> None:
        if condition is TRUE:
            for line in lines:
                self._say(line)
        elif condition is not FALSE:
            with self._under(f"if {condition.holds.source}:"):
                self._when(TRUE, *lines)

    def _report(self, rule: Rule | None, condition: Term) -> None:
        if condition is not FALSE:
            rule = rule or self.grammar.faults.illegal
            self._when(condition, f"work.state[BROKEN] |= 1 << {self.layout.bit(rule)}  # {rule.id}")

    def _message(self) -> None:
        faults, surplus = self.grammar.faults, LENGTH - AT
        self._word(self.grammar.body)
        slack, milder = faults.slack or (0, faults.surplus)
        self._report(faults.short, surplus < 0)
        self._report(milder, (surplus > 0) & (surplus <= slack))
        self._report(faults.surplus, surplus > slack)
        self._say("return at")

    def _word(self, word: Construct) -> None:
        term = self._formulas.term
        match word:
            case Field():
                self._field(word)
            case Struct():
                for part in word.subcons:
                    self._word(part)
            case Group():
                name = self._function(word, word.label, "at: int, length: int", partial(self._group, word), word not in _COMMONEST)
                self._say(f"at = {name}(work, at, length)")
            case Switch():
                bodies = dict.fromkeys(word.cases.values())
                keys = [[key for key, case in word.cases.items() if case is body] for body in bodies]
                self._fork([*zip((word.keyfunc.is_in(*each) for each in keys), bodies, strict=True), (True, word.default)])
            case IfThenElse():
                self._fork([(word.condfunc, word.thensubcon), (True, word.elsesubcon)])
            case OneOf():
                self._fork(word.choices)
            case IfPresent() if type(word) is IfPresent:
                self._fork([(word.when, word.body)])
            case Derived():
                self._derived(word)
            case Check():
                self._report(word.rule, term(word.when).holds)
            case Summary():
                self._summary(word)
            case _ if word is not Pass:
                raise TypeError(f"the bulk decoder cannot run {type(word).__name__}")

    def _group(self, group: Group) -> None:
        self._word(group.body)
        self._say("return at")

    def _fork(self, choices: Sequence[tuple[Any, Construct]]) -> None:
        for place, (guard, body) in enumerate(choices):
            heading = f"{'elif' if place else 'if'} {self._formulas.term(guard).holds.source}:"
            with self._under("else:" if place and guard is True else heading):
                count = len(self._lines)
                self._word(body)
                if len(self._lines) == count and guard is not True:
                    self._say("pass")
            if guard is True:
                break

    def _summary(self, summary: Summary) -> None:
        with self._under("if is_due(work, SAID_TEXT):"):
            for phrase in summary.phrases:
                name = self._function(tuple(phrase), "phrase", "length: int", partial(self._phrase, phrase), True)
                self._say(f"{name}(work, length)")

    def _phrase(self, phrase: list[str]) -> None:
        when, parts = self._formulas.phrase(phrase, self._count_of_units)
        self._when(when, *(f"add_cell(work, {slot}, {part.source})" for slot, part in parts))
        self._say("return 0")

    def _derived(self, word: Derived) -> None:
        value, decimals = self._formulas.term(word.formula), self.layout.forms[word.name].decimals
        if register := self._formulas.register("field", word.name):  # it leaves an earlier value standing
            value = value.where(Term(f"({register} == ABSENT)", "truth"))

        def words(count: int) -> str:
            return quantity(count / 10**decimals if word.kind == "number" else count, word.unit)

        self._keep(word.name, value, True, lambda: self._formulas.worded(_VALUE, words), is_derived=True)

    def _keep(self, name: str, value: Term, listed: bool, said: Callable[[], Term] = lambda: _VALUE, is_derived: bool = False) -> None:
        """List a value and remember it, if it is there and anything wants it."""
        form, slot, register = self.layout.forms[name], self.layout.slots[name], self._formulas.register
        lines = [f"give(work, {slot}, value)  # {name}"] if listed else []
        if register("field", name):
            lines.append(f"{register('field', name)} = value")
        if kept := register("said", name):
            words = "value" if form.kind == "text" else said().source
            lines.append(f"{kept} = {words} if {kept} == ABSENT else {kept}" if is_derived else f"{kept} = {words}")
        if form.kind == "text" and not register("field", name):  # making a text takes time and room
            is_due = call("is_due", "truth", slot)
            value = value.where(is_due | call("is_due", "truth", steps.SAID_TEXT) if kept else is_due)
        if lines:
            self._when(value.present, f"value = {value.counted(form.decimals)}", *lines)

    def _field(self, field: Field) -> None:
        self._say(f"end = at + {self._width(field.width)}  # {field.name}")
        for op in ("field", "raw", "said"):
            if register := self._formulas.register(op, field.name):
                self._say(f"{register} = ABSENT")
        if isinstance(field, Text):
            self._text(field)
        else:
            with self._under(f"if {_WHOLE.source}:"):
                self._whole_field(field)
        self._say("at = end")

    def _width(self, width: Any) -> str:
        if not isinstance(width, Rest):
            given = self._formulas.term(width)
            return str(width) if isinstance(width, int) else f"max({choice(given.present, given, Term('0')).source}, 0)"
        left = f"max(length - at - {width.keep}, 0)"
        left = left if width.most is None else f"min({left}, {width.most})"
        return left if width.step == 1 else f"{left} // {width.step} * {width.step}"

    def _whole_field(self, field: Field) -> None:
        if isinstance(field, Spare):
            self._report(field.rule, call("any_bit", "truth", AT, _END) if field.rule else FALSE)
        elif isinstance(field, Data):
            self._keep(field.name, call("hexadecimal", "text", AT, _END), field.listed)
        elif isinstance(field, Number) and isinstance(field.width, int) and field.width <= steps.WIDEST:
            self._say(f"raw = {'signed_bits' if field.signed else 'bits'}(work, at, {field.width})")
            if register := self._formulas.register("raw", field.name):
                self._say(f"{register} = raw")
            (self._identity if isinstance(field, Identity) else self._number)(field)
        else:
            raise TypeError(f"the bulk decoder cannot read {field.name}, a {type(field).__name__} of that width")

    def _number(self, field: Any) -> None:
        for rule, runs in field.frowned.items():
            self._report(rule, within(_RAW, runs))
        if not any(len(run) == 1 << field.width for run in field.legal or ()):
            self._report(field.rule, field.is_illegal(_RAW))
        value = field.scaled(_RAW).where(~field.is_absent(_RAW))
        self._keep(field.name, value, field.listed, lambda: self._formulas.worded(_RAW, field.text_of))

    def _identity(self, field: Any) -> None:
        key, is_there = (field.name, field.listed), ~within(_RAW, field.missing)
        name = self._function(key, field.name, "raw: int", partial(self._station, *key))
        self._when(is_there, f"{name}(work, raw)")

    def _station(self, name: str, listed: bool) -> None:
        """An identity with its parts."""
        formulas, is_of = self._formulas, [within(_RAW, [form.numbers]) for form in forms.FORMS]
        self._keep(name, _RAW, listed, lambda: formulas.worded(_RAW, "{:09d}".format))
        self._say(" = ".join([*forms.LETTERS, "ABSENT"]))
        for place, (form, condition) in enumerate([*zip(forms.FORMS, is_of, strict=True), (forms.UNALLOCATED, None)]):
            with self._under("else:" if condition is None else f"{'elif' if place else 'if'} {condition.source}:"):
                self._say(f"kind = {formulas.term(form.kind).source}  # {form.kind}")
                for part, letters in forms.LETTERS.items():
                    if divisors := form.place(letters):
                        self._say(f"{part} = raw // {divisors[0]} % {divisors[1]}")
                self._report(forms.FORM, TRUE if condition is None else FALSE)
        parts = {part: Term(part, "integer", (f"{part} != ABSENT",)) for part in forms.LETTERS}
        parts |= {"kind": Term("kind", "text"), "country": formulas.lookup(parts["mid"], COUNTRIES)}
        self._report(forms.MID, parts["mid"].present & ~parts["country"].present)
        for part in forms.PARTS:
            self._keep(f"{name}.{part.name}", parts[part.name], listed, lambda: formulas.worded(_VALUE, str))

    def _text(self, field: Text) -> None:
        """As Text.value_of and Text.misfilled, which work on strings."""
        alphabet, pad, space = field.alphabet, ord(field.alphabet.pad), ord(" ")
        characters = self._alphabets.setdefault(alphabet.characters, f"ALPHABET_{len(self._alphabets)}")
        self._say(f"raw = spelled(work, at, min(end, length), {characters}, {alphabet.units})")
        self._say(f"text = stripped(work, {'raw' if pad == space else f'before(work, raw, {pad})'}, {space})")
        if field.padding and pad != space:
            self._report(field.padding, _WHOLE & (call("stripped", "integer", _RAW, pad) != Term("text")))
        text = Term("text", "text")
        self._keep(field.name, text.where(text.holds), field.listed)
