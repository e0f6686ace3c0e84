"""Kernel source as it is written: functions of indented lines."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from dissect.kernels import Generated

from .terms import FALSE, TRUE, Term


@dataclass
class _Function:
    lines: list[str]
    is_rare: bool
    depth: int = 1


class Source:
    def __init__(self, names: dict[str, Any]) -> None:
        self.names = names  # its globals, which come to include its functions
        self._functions: dict[object, str] = {}
        self._constants: dict[int, str] = {}
        self._open = [_Function([], is_rare=False)]

    def function(
        self, key: object, label: str, parameters: str, write: Callable[[], None], is_rare: bool = False
    ) -> str:
        """Its name. It is written once for each key. What a rare function calls first is rare too."""
        if key not in self._functions:
            letters = "".join(letter if letter.isascii() and letter.isalnum() else "_" for letter in label.lower())
            self._functions[key] = name = f"read_{letters}_{len(self._functions)}"
            heading = f"def {name}(work: Work, {parameters}) -> int:\n"
            self._open.append(_Function([heading], is_rare or self._open[-1].is_rare))
            write()
            done = self._open.pop()
            self.names[name] = Generated(name, "".join(done.lines), self.names, done.is_rare)
        return self._functions[key]

    def constant(self, origin: object, make: Callable[[], bytes | memoryview]) -> str:
        """The name of a table that is made once from an object of the grammar."""
        if id(origin) not in self._constants:
            self._constants[id(origin)] = name = f"TABLE_{len(self._constants)}"
            self.names[name] = make()
        return self._constants[id(origin)]

    def say(self, *lines: str) -> None:
        function = self._open[-1]
        function.lines += [f"{'    ' * function.depth}{line}\n" for line in lines]

    @contextmanager
    def under(self, heading: str) -> Iterator[None]:
        self.say(heading)
        function, count = self._open[-1], len(self._open[-1].lines)
        function.depth += 1
        yield
        if len(function.lines) == count:
            self.say("pass")
        function.depth -= 1

    def branch(self, place: int, condition: Term) -> Any:
        """One of a chain, of which the last may be TRUE."""
        return self.under(
            "else:" if place and condition is TRUE else f"{'elif' if place else 'if'} {condition.source}:"
        )

    def when(self, condition: Term, *lines: str) -> None:
        if condition is TRUE:
            self.say(*lines)
        elif condition is not FALSE and lines:
            self.say(f"if {condition.source}:", *(f"    {line}" for line in lines))
