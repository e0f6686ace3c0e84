"""Seashark's library. The names in `__all__` are its public interface; docs/python.md describes them."""

import importlib
import pkgutil
from typing import TYPE_CHECKING, Any

# Fox-IT's packages share the name `dissect`, so this one stays light and lets theirs be found beside it.
__path__ = pkgutil.extend_path(__path__, __name__)

if TYPE_CHECKING:
    from .building import build
    from .errors import FilterError, InputError, OutputError, SeasharkError
    from .message import Message
    from .opening import decode, open, stream
    from .session.session import Session

__all__ = [
    "FilterError", "InputError", "Message", "OutputError", "SeasharkError", "Session",
    "build", "decode", "open", "stream",
]  # fmt: skip

_HOMES = {
    "building": ("build",),
    "errors": ("FilterError", "InputError", "OutputError", "SeasharkError"),
    "message": ("Message",),
    "opening": ("decode", "open", "stream"),
    "session.session": ("Session",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
