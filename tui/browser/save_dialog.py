"""The dialog that names a file to write, for an export or a report."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from textual import on
from textual.binding import Binding, BindingType

from .dialogs import Dialog
from .lines import Lines


@dataclass(frozen=True)
class Destination:
    path: str
    scope: str


class SaveDialog(Dialog[Destination]):
    """The list and the name's extension follow each other. Tab goes through the `scopes`: what is to be written."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("tab", "next_scope", priority=True)]

    def __init__(self, title: str, stem: str, formats: Mapping[str, Sequence[str]], scopes: Sequence[str]) -> None:
        self._extensions, self._scopes = list(formats.values()), list(scopes)
        super().__init__(title, "", stem + self._extensions[0][0])
        self._confirmed, self._followed = "", 0
        self.choices.lines = [[(f" {endings[0]:<9} ", "accent"), (label, "")] for label, endings in formats.items()]
        self.choices.set_count(len(formats))

    def _say_scope(self) -> None:
        other = f"Tab: {self._scopes[1]} instead." if self._scopes[1:] else ""
        self.hint.say([("Enter writes ", "muted"), (self._scopes[0], "strong"), (".", "muted")], [(other, "muted")])

    def _format(self) -> int | None:
        name = self.input.value.strip().lower()
        return next((row for row, endings in enumerate(self._extensions) if name.endswith(tuple(endings))), None)

    def narrow(self) -> None:
        self._say_scope()
        if (row := self._format()) is not None:
            self.choices.move_to(row)

    @on(Lines.Moved)
    def _follow_list(self) -> None:
        if self._format() != self.choices.cursor and self.choices.cursor != self._followed:
            self.type(self._named())
        self._followed = self.choices.cursor

    def _named(self) -> str:
        name = self.input.value.strip()
        stem = name.rpartition(".")[0] if self._format() is not None else name
        return stem + self._extensions[self.choices.cursor][0]

    def action_next_scope(self) -> None:
        self._scopes.append(self._scopes.pop(0))
        self._say_scope()

    def accept(self) -> None:
        if not self.input.value.strip():
            return self.say("Type a name for the file.", "warning")
        path = os.path.expanduser(self.input.value.strip() if self._format() is not None else self._named())  # noqa: PTH111
        if not os.path.isdir(Path(path).parent):  # noqa: PTH112, since it never raises
            self.say(f"There is no folder {Path(path).parent}.", "error")
        elif os.path.lexists(path) and path != self._confirmed:
            self._confirmed = path
            self.say(f"{path} exists. Enter again replaces it.", "warning")
        else:
            self.dismiss(Destination(path, self._scopes[0]))
        return None
