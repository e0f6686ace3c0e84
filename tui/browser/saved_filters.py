"""The dialog of saved filters."""

from typing import ClassVar

from textual.binding import Binding, BindingType

from .dialogs import Picker
from .settings import Settings


class SavedFilters(Picker):
    """Gives a filter's name."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("delete", "forget", priority=True)]

    def __init__(self, settings: Settings) -> None:
        lines = {name: [(f" {name}  ", "strong"), (text, "")] for name, text in settings.saved_filters.items()}
        super().__init__("Saved filters", "Enter applies one, and Delete forgets it.", lines)
        self._settings = settings
        if not lines:
            self.choices.when_empty = "There are none yet. Apply a filter, then press B to save it."

    def action_forget(self) -> None:
        if self.keys:
            name = self.keys[self.choices.cursor]
            self._settings.forget_filter(name)
            del self.all_lines[name]
            self.narrow()
