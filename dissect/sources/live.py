"""Sources that never end: udp://, tcp://, serial:// and interface://."""

import time
from collections.abc import Iterator
from contextlib import closing

import polars as pl

from dissect.errors import InputError
from dissect.packets.listeners import SerialListener, TcpListener, UdpListener
from dissect.packets.payloads import FILE_TRANSFER_HEADERS, LineJoiner, TextLine, line_table
from dissect.packets.segments import Segment
from dissect.packets.traffic import MOST_STREAMS
from dissect.table import joined, table_of

from .captures import other_traffic
from .inputs import Notify
from .options import Options
from .text import TextReader

_LISTENERS = {"udp": UdpListener, "tcp": TcpListener, "serial": SerialListener}
_QUIET_SECONDS = 1.0  # after which a call stops waiting for its expansion, and a datagram for the rest of its sentence


def read(name: str, options: Options, notify: Notify) -> Iterator[pl.DataFrame]:
    """Tables of frames; an empty one several times a second while it is quiet, so that it can be stopped."""
    scheme, _, rest = name.partition("://")

    def tell(sentence: str) -> None:
        notify(f"{name}: {sentence}")

    if scheme.lower() == "interface":
        return _sniff(rest, options, tell)
    if scheme.lower() not in _LISTENERS:
        raise InputError(f"{name}: no such file, and no live source; those begin with udp://, tcp:// or serial://")
    return _listen(_LISTENERS[scheme.lower()](name, tell), options, tell)


def _listen(
    listener: UdpListener | TcpListener | SerialListener, options: Options, notify: Notify
) -> Iterator[pl.DataFrame]:
    reader, lines = TextReader(options), _Lines(in_datagrams=isinstance(listener, UdpListener), notify=notify)
    heard = time.monotonic()
    with closing(listener):
        while True:
            arrivals = list(listener.receive())
            if arrivals:
                heard = time.monotonic()
                yield reader.read(lines.numbered([line for arrival in arrivals for line in lines.add(*arrival)]))
            elif time.monotonic() - heard > _QUIET_SECONDS:
                yield joined([reader.read(lines.numbered(lines.unfinished())), reader.idle()])
            else:
                yield table_of([])


class _Lines:
    """What arrives, as lines that are numbered across all senders."""

    def __init__(self, in_datagrams: bool, notify: Notify) -> None:
        self._in_datagrams, self._notify = in_datagrams, notify
        self._joiners: dict[str, LineJoiner] = {}  # of senders that are in the middle of a line
        self._count = 0

    def add(self, time: int, sender: str, data: bytes) -> Iterator[TextLine]:
        if self._in_datagrams and data.startswith(FILE_TRANSFER_HEADERS):
            self._notify("IEC 61162-450 file transfers are not listed")
            return
        joiner, segment = self._joiners.pop(sender, None) or LineJoiner(), Segment(0, time, b"", sender, data)
        if not data:
            yield from joiner.release()
        else:
            yield from joiner.add_datagram(segment) if self._in_datagrams else joiner.add_bytes(segment)
        if joiner.is_waiting:
            self._joiners[sender] = joiner
        if len(self._joiners) > MOST_STREAMS:
            yield from self.unfinished()

    def unfinished(self) -> list[TextLine]:
        """A connection may pause anywhere, so only the lines of datagrams are given up."""
        senders = list(self._joiners) if self._in_datagrams else []
        return [line for sender in senders for line in self._joiners.pop(sender).release()]

    def numbered(self, lines: list[TextLine]) -> pl.DataFrame:
        first, self._count = self._count + 1, self._count + len(lines)
        return line_table(lines).drop("carrier_data").with_columns(line=pl.int_range(first, self._count + 1))


def _sniff(interface: str, options: Options, notify: Notify) -> Iterator[pl.DataFrame]:
    from dissect.packets.reader import PacketReader
    from dissect.packets.sniffer import Sniffer

    reader = PacketReader(options)
    with closing(Sniffer(interface)) as sniffer:
        notify("capturing")
        heard = time.monotonic()
        try:
            while True:
                packets = sniffer.receive()
                table = reader.read(packets) if packets.height else table_of([])
                if table.height:
                    heard = time.monotonic()
                yield reader.idle() if time.monotonic() - heard > _QUIET_SECONDS else table
        finally:
            if skipped := reader.skipped():
                notify(other_traffic(skipped, sniffer.count))
