"""Maritime identities (ITU-R M.585)."""

from .field import Identity
from .forms import Station, station

__all__ = ["Identity", "Station", "station"]
