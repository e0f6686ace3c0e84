"""The widgets that all panes are made of. They draw only the lines in sight."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import ClassVar

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.binding import Binding, BindingType
from textual.cache import LRUCache
from textual.geometry import Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from tui.text import printable

from .palette import style_of
from .spans import Spans, plain, wrapped

_SIDEWAYS = 16  # cells
_MOST_STRIPS = 256


class Painted(ScrollView, can_focus=False, inherit_bindings=False):
    """Shows the lines that it is given."""

    ALLOW_SELECT = False

    class Resized(Message):
        pass

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.lines: list[Spans] = []
        self._styles_by_role: dict[tuple[str, str], Style] = {}
        self._strips = LRUCache[tuple[object, ...], Strip](_MOST_STRIPS)

    @property
    def room(self) -> Size:
        return self.scrollable_content_region.size

    def paint(self, lines: list[Spans]) -> None:
        if lines != self.lines:
            self.lines = lines
            self.refresh()

    def advise(self, text: str) -> None:
        self.paint(self._advice(text))

    def _advice(self, text: str) -> list[Spans]:
        return [[], *([(" ", ""), *line] for line in wrapped([(text, "muted")], self.room.width - 2))]

    def on_resize(self) -> None:
        self.post_message(self.Resized())

    def copy(self, text: str) -> None:
        self.app.copy_to_clipboard(text)
        self.notify(text.replace("\t", " ")[:200], title="Copied", timeout=2)

    def render_line(self, y: int) -> Strip:
        row = y + self.scroll_offset.y
        return self.strip_of(self.lines[row] if row < len(self.lines) else [])

    def strip_of(self, spans: Spans, line_role: str = "") -> Strip:
        """A strip keeps what Textual works out from it, so one that is used again costs far less than a new one."""
        start, width = self.scroll_offset.x, self.size.width
        key = (*spans, line_role, start, width)
        if (strip := self._strips.get(key)) is None:
            runs = groupby((span for span in spans if span[0]), key=itemgetter(1))
            segments = [Segment(printable(plain(run)), self._style(role, line_role)) for role, run in runs]
            strip = self._strips[key] = Strip(segments).crop_extend(start, start + width, self._style("", line_role))
        return strip

    def notify_style_update(self) -> None:
        self._styles_by_role = {}
        self._strips.clear()
        super().notify_style_update()

    def _style(self, role: str, line_role: str) -> Style:
        if (role, line_role) not in self._styles_by_role:
            over = (role, line_role) if line_role == "cursor" else (line_role, role)
            styles = (style_of(each, self.app) for each in over if each)
            self._styles_by_role[role, line_role] = Style.chain(self.rich_style, *styles)
        return self._styles_by_role[role, line_role]


@dataclass
class _FromLines(Message):
    lines: "Lines"

    @property
    def control(self) -> "Lines":
        return self.lines


class Lines(Painted, can_focus=True):
    """Any number of lines with a cursor. A subclass sets `count` and gives the `spans` of each."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down,j", "move(1)", "Down", show=False),
        Binding("up,k", "move(-1)", "Up", show=False),
        Binding("pagedown,ctrl+d", "page(1)", "Page down", show=False),
        Binding("pageup,ctrl+u", "page(-1)", "Page up", show=False),
        Binding("home,g", "end(-1)", "First line", show=False),
        Binding("end,G", "end(1)", "Last line", show=False),
        Binding("left,h", "sideways(-1)", "Scroll left; in the tree, fold", show=False),
        Binding("right,l", "sideways(1)", "Scroll right; in the tree, unfold", show=False),
        Binding("enter", "choose", "Choose the line", show=False),
    ]
    heading_lines = 0
    chooses_on_click = False
    resting_role = "resting"  # of the cursor's line, while another pane has the focus

    class Moved(_FromLines):
        pass

    class Chosen(_FromLines):
        pass

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id)
        self.count = self.cursor = 0
        self._top = 0  # as the last move left it; a layout in passing may squeeze the pane, and must not change that
        self.when_empty = ""
        self.when_moved: Callable[[], object] = lambda: self.post_message(self.Moved(self))

    def spans(self, row: int) -> Spans:
        return self.lines[row]

    def heading(self, line: int) -> Spans:
        return []

    def line_role(self, row: int) -> str:
        return ""

    def moved(self) -> None:
        self.when_moved()

    @property
    def page(self) -> int:
        return max(self.room.height - self.heading_lines, 1)

    @property
    def in_sight(self) -> range:
        return range(self.scroll_offset.y, min(self.scroll_offset.y + self.page, self.count))

    def set_count(self, count: int) -> None:
        self.count, self.cursor = count, max(min(self.cursor, count - 1), 0)
        self.set_extent(self.virtual_size.width)
        self.refresh()

    def set_extent(self, width: int) -> None:
        self.virtual_size = Size(width, self.count + self.heading_lines)

    def move_to(self, row: int, centred: bool = False) -> None:
        self.cursor = max(min(row, self.count - 1), 0)
        self._top = self._bring_into_sight(self.scroll_offset.y if self.room.height else self._top, centred)
        self.refresh()
        self.moved()

    def _bring_into_sight(self, top: int, centred: bool = False) -> int:
        """Scroll from this top row just far enough to show the cursor, and return the new one."""
        if not self.room.height:
            return top
        if centred and not top <= self.cursor < top + self.page:
            top = self.cursor - self.page // 2
        top = max(min(max(top, self.cursor - self.page + 1), self.cursor), 0)
        self.scroll_to(y=top, animate=False, force=True)
        return top

    def render_line(self, y: int) -> Strip:
        if y < self.heading_lines:
            return self.strip_of(self.heading(y), "heading")
        y -= self.heading_lines
        if not self.count:
            advice = self._advice(self.when_empty)
            return self.strip_of(advice[y] if y < len(advice) else [])
        row = y + self.scroll_offset.y
        if row >= self.count:
            return self.strip_of([])
        cursor = "cursor" if self.has_focus or not self.can_focus else self.resting_role
        return self.strip_of(self.spans(row), cursor if row == self.cursor else self.line_role(row))

    def on_resize(self) -> None:
        self._bring_into_sight(self._top)

    def on_click(self, event: events.Click) -> None:
        if not (place := event.get_content_offset(self)):
            return
        row = place.y - self.heading_lines + self.scroll_offset.y
        if place.y >= self.heading_lines and row < self.count:
            self.move_to(row)
            if self.chooses_on_click or event.chain == 2:
                self.action_choose()

    def action_move(self, step: int) -> None:
        self.move_to(self.cursor + step)

    def action_page(self, step: int) -> None:
        self.scroll_to(y=self.scroll_offset.y + step * self.page, animate=False, force=True)
        self.move_to(self.cursor + step * self.page)

    def action_end(self, step: int) -> None:
        self.move_to(step * self.count)

    def action_sideways(self, step: int) -> None:
        self.scroll_to(x=self.scroll_offset.x + step * _SIDEWAYS, animate=False, force=True)

    def action_choose(self) -> None:
        if self.count:
            self.post_message(self.Chosen(self))
