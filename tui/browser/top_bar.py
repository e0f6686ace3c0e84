"""The tabs of the views, and the name of what is open."""

from collections.abc import Sequence

from textual import events

from .lines import Painted
from .spans import Spans, fitted, width_of


class TopBar(Painted):
    def __init__(self, titles: Sequence[str]) -> None:
        super().__init__()
        self._tabs = [f" {number} {title} " for number, title in enumerate(titles, 1)]
        self._current, self._source = 0, ""

    def show(self, current: int, source: str) -> None:
        self._current, self._source = current, source
        spans: Spans = []
        for place, tab in enumerate(self._tabs):
            spans += [(tab, "lit")] if place == current else [(tab[:2], "accent"), (tab[2:], "")]
        room = self.size.width - width_of(spans) - 1
        self.paint([[*spans, *(fitted([(source, "muted")], room, to_right=True) if room > 8 else ())]])

    def on_resize(self) -> None:
        self.show(self._current, self._source)

    async def on_click(self, event: events.Click) -> None:
        edge = 0
        for place, tab in enumerate(self._tabs):
            if edge <= event.x < (edge := edge + len(tab)):
                await self.screen.run_action(f"view({place})")
