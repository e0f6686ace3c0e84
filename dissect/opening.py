"""The ways in: files to a session or a stream of messages, and a text to one message."""

import os
from collections.abc import Iterator
from typing import Any

from .errors import InputError
from .message import Message
from .session.session import Session
from .session.stream import Stream, batches_of
from .sources.formats import labelled
from .sources.options import Options
from .sources.text.reader import TextReader
from .table import joined


def open(*paths: str | os.PathLike[str], **options: Any) -> Session:
    """Read files and folders into memory. The options are those of the command line, such as `tz="Europe/Oslo"`."""
    source = Stream(paths, Options.of(**options))
    if source.is_live:
        raise InputError("a live source never ends: use dissect.stream()")
    session = Session(paths=source.files)
    session.load(source)
    return session


def stream(*sources: str | os.PathLike[str], filter: str = "", **options: Any) -> Iterator[Message]:
    """Messages one by one, in bounded memory, from files or live sources."""
    for batch in Stream(sources, Options.of(**options)):
        yield from batch.filter(filter).messages()


def decode(text: str | bytes, **options: Any) -> Message:
    """The first message in a text: a sentence, the fragments of one message, or a line of symbols."""
    settings = Options.of(**options)
    reader = TextReader(settings)
    table = joined([reader.feed(text.encode(errors="replace") if isinstance(text, str) else text), reader.flush()])
    for batch in batches_of([labelled(table, "text", settings)]):
        for message in batch.messages():
            return message
    raise InputError("the text holds no message, only blank lines or comments")
