"""Recognises sound files and reads them in blocks, through libsndfile."""

import io
import re
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
import soundfile

from dissect.errors import InputError

RATES = range(4000, 768_001)
_BLOCK_SECONDS = 20
_BLOCK_SAMPLES = 2_000_000
_MOST_CHANNELS = 16
_LOUDEST = 1e6  # a file of floats can hold anything
_UNKNOWN_SIZES = 0x7FFF_0000  # and above: what recorders write in a header while they are still recording
_UNKNOWN_LENGTH = 2**62

_SHORT_CHUNK = re.compile(r"^\s*(?:data|SSND) : (\d+) \(should be (\d+)\)", re.MULTILINE)


class _Sequential(soundfile.SoundFile):
    """soundfile seeks after every read, which upsets the MP3 decoder and fails at the cut in a damaged file."""

    def seekable(self) -> bool:
        return False


class _Overstated(io.RawIOBase):
    """A file that claims to be far longer than it is.

    For an MP3 with no header that gives its length, libsndfile guesses one from the first frame's bit rate and stops
    there. If the bit rate varies, the rest is lost.
    """

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._size = file, file.seek(0, io.SEEK_END)
        self._position = 0

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, 64 * self._size)[whence]
        return self._position

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: Any) -> int:
        self._file.seek(min(self._position, self._size))
        # Beyond the true end, the decoder is looking for a closing tag.
        data = self._file.read(len(buffer)) if self._position <= self._size else bytes(len(buffer))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)


class Recording:
    def __init__(self, name: str, file: IO[bytes]) -> None:
        self._has_true_length = not _is_mp3_of_unknown_length(file)
        file.seek(0)
        try:
            self._sound = _Sequential(file if self._has_true_length else _Overstated(file))
        except soundfile.LibsndfileError as error:
            cause = error.error_string.removeprefix("Error : ").rstrip(".")
            raise InputError(f"{name}: begins like audio, but its header is cut short or damaged ({cause})") from None
        self.rate: int = self._sound.samplerate
        self.channels: int = self._sound.channels
        self.damage: str | None = None
        """Why the sound stopped early, once `blocks` has ended."""
        self._position = 0
        if self.rate not in RATES or self.channels > _MOST_CHANNELS:
            self.close()
            raise InputError(
                f"{name}: audio of {self.channels} channels at {self.rate} Hz; "
                f"expected at most {_MOST_CHANNELS} channels, at {RATES[0]} to {RATES[-1]} Hz"
            )

    def close(self) -> None:
        self._sound.close()

    def skip(self, samples: int) -> None:
        if self._sound.format == "MP3":  # its frames depend on those before them
            while self._position < samples and len(self.read(min(samples - self._position, _BLOCK_SAMPLES))):
                pass
        else:
            self._position = self._sound.seek(min(samples, self._sound.frames))

    def blocks(self) -> Iterator[np.ndarray]:
        """Floats, with a column for each channel. All that comes before any damage is given."""
        size = min(_BLOCK_SECONDS * self.rate, _BLOCK_SAMPLES // self.channels)
        while not self.damage and len(block := self.read(size)):
            yield block
        self.damage = self.damage or self._shortfall()

    def read(self, count: int) -> np.ndarray:
        block = np.full((count, self.channels), np.nan, np.float32)
        try:
            block = self._sound.read(count, out=block)
        except soundfile.LibsndfileError as error:
            block = block[: np.count_nonzero(~np.isnan(block[:, 0]))]
            seconds = (self._position + len(block)) / self.rate
            cause = error.error_string.removeprefix("Error : ").rstrip(".")
            self.damage = f"The audio is cut short or damaged at {seconds:.2f} s ({cause})."
        self._position += len(block)
        return np.clip(np.nan_to_num(block, copy=False), -_LOUDEST, _LOUDEST, out=block)

    def _shortfall(self) -> str | None:
        promised = self._sound.frames if self._has_true_length else 0
        cut_short = f"The audio is cut short at {self._position / self.rate:.2f} s"
        if (short := _SHORT_CHUNK.search(self._sound.extra_info)) and int(short[2]) < int(short[1]) < _UNKNOWN_SIZES:
            return f"{cut_short}: it has {int(short[2]):,} of the {int(short[1]):,} bytes that its header promises."
        if self._sound.format == "OGG" and (
            promised > _UNKNOWN_LENGTH or "end-of-stream" in self._sound.extra_info.lower()
        ):
            return f"{cut_short}: its last page is missing."
        if self._position + self.rate // 10 < promised < _UNKNOWN_LENGTH:
            return f"{cut_short}; its header promises {promised / self.rate:.2f} s."
        return None


def _is_mp3_of_unknown_length(file: IO[bytes]) -> bool:
    file.seek(0)
    head = file.read(10)
    if head.startswith(b"ID3"):
        file.seek(10 + sum(byte << shift for byte, shift in zip(head[6:], (21, 14, 7, 0), strict=False)))
        head = b""
    frame = head + file.read(64)
    return frame[:1] == b"\xff" and b"Xing" not in frame and b"Info" not in frame
