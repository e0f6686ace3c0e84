"""How bits become sound: the two tones, the bit rate and the dot pattern of each band (M.493 Annex 1 §1.3, §3.4)."""

from dataclasses import dataclass

CENTRE_HZ = 1700
BIT_RATE_TOLERANCE_PPM = 30
TONE_TOLERANCE_HZ = 10

SHORT_DOTS = 20
LONG_DOTS = 200


@dataclass(frozen=True)
class Band:
    name: str
    bit_rate: int
    shift_hz: int
    dots: int
    """The usual dot pattern. On MF/HF, acknowledgements and calls to coast stations have the short one (§3.4.2)."""
    single_sideband: bool
    """The listener's tuning then decides where the tones lie, and which way up."""

    @property
    def tone_y_hz(self) -> float:
        """Binary 1 is the lower tone (§1.4)."""
        return CENTRE_HZ - self.shift_hz / 2

    @property
    def tone_b_hz(self) -> float:
        return CENTRE_HZ + self.shift_hz / 2


VHF = Band("vhf", bit_rate=1200, shift_hz=800, dots=SHORT_DOTS, single_sideband=False)
MF_HF = Band("mf-hf", bit_rate=100, shift_hz=170, dots=LONG_DOTS, single_sideband=True)


def dot_pattern(length: int) -> list[int]:
    """Alternating bits that run on into the first phasing character, which starts with a 1."""
    return [(length - place) % 2 ^ 1 for place in range(length)]
