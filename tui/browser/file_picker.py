"""The dialog that opens a file, a folder or a live source."""

import os
from contextlib import suppress
from pathlib import Path
from typing import ClassVar

from rich.filesize import decimal
from textual.binding import Binding, BindingType

import samples
from dissect.sources.inputs import shown

from .dialogs import Dialog
from .spans import Spans

_HINT = "Enter opens, Tab completes. Type a path, or a live source such as udp://:10110 or tcp://host:port."


class FilePicker(Dialog[list[str]]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("tab", "complete", priority=True)]

    def __init__(self) -> None:
        super().__init__("Open", _HINT)
        self._targets: list[str | list[str]] = []  # a folder to go into, or sources to open

    def narrow(self) -> None:
        typed = self.input.value
        offers = [([typed], [(f" Listen to {typed}", "")])] if "://" in typed else self._offers(typed)
        self._targets = [target for target, _ in offers]
        self.choices.show([line for _, line in offers])

    def _offers(self, typed: str) -> list[tuple[str | list[str], Spans]]:
        start = os.path.basename(typed)  # noqa: PTH119, since Path would drop a slash at the end
        folder = typed.removesuffix(start)
        place = os.path.expanduser(folder or os.curdir)  # noqa: PTH111
        try:
            with os.scandir(place) as found:
                entries = [each for each in found if start.lower() in each.name.lower()]
        except (OSError, ValueError) as error:
            self.choices.when_empty = f"{folder} cannot be listed: {getattr(error, 'strerror', error)}."
            return []
        self.choices.when_empty = f"Nothing here has “{start}” in its name."
        entries = [each for each in entries if start.startswith(".") or not each.name.startswith(".")]
        entries.sort(
            key=lambda each: (
                each.name != start,
                not each.name.startswith(start),
                not _is_folder(each),
                each.name.lower(),
            )
        )
        offers: list[tuple[str | list[str], Spans]] = []
        if not typed:
            offers.append(
                ([str(path) for path in samples.paths()], [(" The samples that come with Seashark", "accent")])
            )
        if not start:
            offers.append(([place], [(" Every file in this folder and below it", "accent")]))
            offers.append(
                (_with_slash(os.path.normpath(Path(place, os.pardir))), [(f" {os.pardir}{os.sep}", "strong")])
            )
        for each in entries:
            if _is_folder(each):
                offers.append((folder + each.name + os.sep, [(f" {shown(each.name)}{os.sep}", "strong")]))
            else:
                offers.append(([str(Path(each.path))], [(f" {shown(each.name)}  ", ""), (_size(each), "muted")]))
        return offers

    def accept(self) -> None:
        if self._targets:
            target = self._targets[self.choices.cursor]
            self.type(target) if isinstance(target, str) else self.dismiss(target)

    def action_complete(self) -> None:
        if self._targets:
            target = self._targets[self.choices.cursor]
            self.type(target if isinstance(target, str) else target[0])


def _with_slash(folder: str) -> str:
    return folder.removesuffix(os.sep) + os.sep


def _is_folder(entry: os.DirEntry[str]) -> bool:
    with suppress(OSError):
        return entry.is_dir()
    return False


def _size(entry: os.DirEntry[str]) -> str:
    with suppress(OSError):
        return decimal(entry.stat().st_size)
    return ""
