"""The keys that apply now, along the bottom. Textual's Footer mounts a widget for each at every change of focus."""

from textual import events
from textual.binding import Binding

from .lines import Painted
from .spans import Spans, width_of

_ALWAYS_SHOWN = ("help", "quit")


class KeyBar(Painted):
    def __init__(self) -> None:
        super().__init__()
        self._shown: list[Binding] = []

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.on_resize())

    def on_resize(self) -> None:
        """Where there is no room for all, the last give way, but not those that a newcomer needs."""
        by_action: dict[str, Binding] = {}
        for active in self.screen.active_bindings.values():
            if active.binding.show:
                by_action.setdefault(active.binding.action, active.binding)
        self._shown = list(by_action.values())
        for binding in reversed(by_action.values()):
            if width_of(self._line()) > self.size.width and binding.action not in _ALWAYS_SHOWN:
                self._shown.remove(binding)
        self.paint([self._line()])

    def _spans(self, binding: Binding) -> Spans:
        return [(f" {self.app.get_key_display(binding)} ", "second"), (f"{binding.description} ", "")]

    def _line(self) -> Spans:
        return [span for binding in self._shown for span in self._spans(binding)]

    def on_click(self, event: events.Click) -> None:
        edge = 0
        for binding in self._shown:
            if edge <= event.x < (edge := edge + width_of(self._spans(binding))):
                self.app.simulate_key(binding.key)
