"""The source that reads each type of field. What a raw number means is still the declaration's to say."""

from collections.abc import Callable
from functools import partial
from typing import Any

from grammars.identity import Identity, forms
from grammars.identity.mid import COUNTRIES
from grammars.vocabulary import Data, Derived, Faults, Field, Number, Rest, Rule, Spare, Text
from grammars.vocabulary.derived import quantity
from grammars.vocabulary.numbers import within

from .formulas import AT, Formulas
from .layout import Layout
from .source import Source
from .steps import SAID_TEXT, WIDEST
from .terms import FALSE, TRUE, Term, all_of, call, choice

_END, _RAW, _VALUE = Term("end"), Term("raw"), Term("value")
_WHOLE = Term("at < end <= length", "truth")


class Fields:
    def __init__(self, source: Source, layout: Layout, formulas: Formulas, faults: Faults) -> None:
        self._source, self._layout, self._formulas, self._faults = source, layout, formulas, faults

    def report(self, rule: Rule | None, condition: Term) -> None:
        if condition is not FALSE:
            rule = rule or self._faults.illegal
            self._source.when(condition, f"work.state[BROKEN] |= 1 << {self._layout.bit(rule)}  # {rule.id}")

    def read(self, field: Field) -> None:
        source, registers = self._source, (self._formulas.register(op, field.name) for op in ("field", "raw", "said"))
        source.say(f"end = at + {self._width(field.width)}  # {field.name}")
        source.say(*(f"{register} = ABSENT" for register in registers if register))
        if isinstance(field, Text):
            self._text(field)
        else:
            with source.under(f"if {_WHOLE.source}:"):
                self._whole(field)
        source.say("at = end")

    def derive(self, word: Derived) -> None:
        value, decimals = self._formulas.term(word.formula), self._layout.forms[word.name].decimals

        def words(count: int) -> str:
            return quantity(count / 10**decimals if word.kind == "number" else count, word.unit)

        self._keep(word.name, value, True, words, replaces=False)

    def _keep(
        self, name: str, value: Term, listed: bool, words: Callable[[int], str] = str, of: Term = _VALUE,
        replaces: bool = True,
    ) -> None:  # fmt: skip
        """List a value and remember it, as far as anything wants it. A summary shows `words(of)`."""
        form, slot, formulas = self._layout.forms[name], self._layout.slots[name], self._formulas
        kept = {formulas.register("field", name): _VALUE}
        if said := formulas.register("said", name):
            kept[said] = _VALUE if form.kind == "text" else formulas.worded(of, words)
        lines = [f"give(work, {slot}, value)  # {name}"] if listed else []
        lines += [
            f"{register} = {term.source}" + ("" if replaces else f" if {register} == ABSENT else {register}")
            for register, term in kept.items()
            if register
        ]
        if form.kind == "text" and not formulas.register("field", name):  # making a text takes time and room
            is_due = call("is_due", "truth", slot)
            value = value.where(is_due | call("is_due", "truth", SAID_TEXT) if said else is_due)
        if lines:
            self._source.when(value.present, f"value = {value.counted(form.decimals)}", *lines)

    def _width(self, width: Any) -> str:
        if isinstance(width, int):
            return str(width)
        if not isinstance(width, Rest):
            given = self._formulas.term(width)
            return f"max({choice(given.present, given, Term('0')).source}, 0)"
        left = f"max(length - at - {width.keep}, 0)"
        left = left if width.most is None else f"min({left}, {width.most})"
        return left if width.step == 1 else f"{left} // {width.step} * {width.step}"

    def _whole(self, field: Field) -> None:
        if isinstance(field, Spare):
            self.report(field.rule, call("any_bit", "truth", AT, _END) if field.rule else FALSE)
        elif isinstance(field, Data):
            self._keep(field.name, call("hexadecimal", "text", AT, _END), field.listed)
        elif isinstance(field, Number) and isinstance(field.width, int) and field.width <= WIDEST:
            self._source.say(f"raw = {'signed_bits' if field.signed else 'bits'}(work, at, {field.width})")
            if register := self._formulas.register("raw", field.name):
                self._source.say(f"{register} = raw")
            (self._identity if isinstance(field, Identity) else self._number)(field)
        else:
            raise TypeError(f"the bulk decoder cannot read {field.name}, a {type(field).__name__} of that width")

    def _number(self, field: Any) -> None:
        for rule, runs in field.frowned.items():
            self.report(rule, within(_RAW, runs))
        if not any(len(run) == 1 << field.width for run in field.legal or ()):
            self.report(field.rule, field.is_illegal(_RAW))
        self._keep(field.name, field.scaled(_RAW).where(~field.is_absent(_RAW)), field.listed, field.text_of, _RAW)

    def _identity(self, field: Any) -> None:
        key = field.name, field.listed
        name = self._source.function(key, field.name, "raw: int", partial(self._station, *key))
        self._source.when(~within(_RAW, field.missing), f"{name}(work, raw)")

    def _station(self, name: str, listed: bool) -> None:
        """An identity with its parts."""
        source, formulas = self._source, self._formulas
        self._keep(name, _RAW, listed, "{:09d}".format)
        source.say(" = ".join([*forms.LETTERS, "ABSENT"]))
        for place, form in enumerate([*forms.FORMS, forms.UNALLOCATED]):
            with source.branch(place, TRUE if form is forms.UNALLOCATED else within(_RAW, [form.numbers])):
                source.say(f"kind = {formulas.term(form.kind).source}  # {form.kind}")
                for part, letters in forms.LETTERS.items():
                    if divisors := form.place(letters):
                        source.say(f"{part} = raw // {divisors[0]} % {divisors[1]}")
                self.report(forms.FORM, TRUE if form is forms.UNALLOCATED else FALSE)
        parts = {part: Term(part).where(all_of(f"{part} != ABSENT")) for part in forms.LETTERS}
        parts |= {"kind": Term("kind", "text"), "country": formulas.lookup(parts["mid"], COUNTRIES)}
        self.report(forms.MID, parts["mid"].present & ~parts["country"].present)
        for info in forms.PARTS:
            self._keep(f"{name}.{info.name}", parts[info.name], listed)

    def _text(self, field: Text) -> None:
        """As Text.value_of and Text.misfilled, which work on strings. What is there of a text that is cut counts."""
        alphabet, pad, space = field.alphabet, ord(field.alphabet.pad), ord(" ")
        characters = self._source.constant(alphabet, lambda: alphabet.characters.encode("ascii"))
        self._source.say(
            f"raw = spelled(work, at, min(end, length), {characters}, {alphabet.units})",
            f"text = stripped(work, {'raw' if pad == space else f'before(work, raw, {pad})'}, {space})",
        )
        if field.padding and pad != space:
            self.report(field.padding, _WHOLE & (call("stripped", "integer", _RAW, pad) != Term("text")))
        text = Term("text", "text")
        self._keep(field.name, text.where(text.holds), field.listed)
