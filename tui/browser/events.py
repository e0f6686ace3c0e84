"""What panes and views ask of the app."""

from dataclasses import dataclass

from textual.message import Message


@dataclass
class SetFilter(Message):
    text: str


@dataclass
class Narrow(Message):
    """Go to the message list, with this filter on top of the present one or, if `alone`, in its place."""

    text: str
    alone: bool = False
    frame: int | None = None


@dataclass
class GoToFrame(Message):
    frame: int


@dataclass
class Step(Message):
    """Move the cursor of the message list, which may be out of sight."""

    rows: int
