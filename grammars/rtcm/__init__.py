"""Differential corrections (ITU-R M.823, which is RTCM 2), as M.825 carries them: a serial byte to a symbol."""

from .messages import CORRECTIONS

__all__ = ["CORRECTIONS"]
