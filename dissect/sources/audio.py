"""Receiver audio: sound files, and raw samples as from rtl_fm. The modems load only when there is sound to read."""

import re
from collections.abc import Iterator

import polars as pl

from .inputs import Input
from .options import Options

_CONTAINER = re.compile(
    rb"(?:RIFF|RIFX|RF64)....WAVE|riff\x2e\x91\xcf\x11|fLaC[\x00\x80]|OggS\x00|FORM....AIF[FC]|\.snd\x00|caff\x00\x01"
    rb"|ID3[\x02-\x04]\x00",
    re.DOTALL,
)
# By the version in an MP3 frame's header: samples in a frame, sample rates, and kilobits a second.
_MPEG_1_KILOBITS = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0)
_MPEG_2_KILOBITS = (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0)
_MPEG_VERSIONS = {
    0xFA: (1152, (44100, 48000, 32000, 0), _MPEG_1_KILOBITS),
    0xF2: (576, (22050, 24000, 16000, 0), _MPEG_2_KILOBITS),
    0xE2: (576, (11025, 12000, 8000, 0), _MPEG_2_KILOBITS),
}


def recognises(head: bytes, options: Options) -> bool:
    return options.rate is not None or _is_sound_file(head)


def read(source: Input, options: Options) -> Iterator[pl.DataFrame]:
    from .audio_listening import read_file, read_raw

    return read_file(source, options) if _is_sound_file(source.head) else read_raw(source, options)


def _is_sound_file(head: bytes) -> bool:
    """An MP3 has no signature, so its first frame must lead to a second."""
    first = _mp3_frame_length(head)
    return bool(_CONTAINER.match(head) or (first and _mp3_frame_length(head[first:])))


def _mp3_frame_length(data: bytes) -> int:
    if len(data) < 4 or data[0] != 0xFF or data[1] & 0xFE not in _MPEG_VERSIONS:
        return 0
    samples, rates, kilobits = _MPEG_VERSIONS[data[1] & 0xFE]
    rate, bit_rate, padding = rates[data[2] >> 2 & 3], kilobits[data[2] >> 4] * 1000, data[2] >> 1 & 1
    return samples * bit_rate // 8 // rate + padding if rate and bit_rate else 0
