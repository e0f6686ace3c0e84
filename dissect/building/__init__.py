"""Messages made from their fields, by the grammars that dissect them. docs/building.md is the manual."""

from .built import Built, build
from .files import FORMATS, Sound, build_file, write
from .specs import SpecError

__all__ = ["FORMATS", "Built", "Sound", "SpecError", "build", "build_file", "write"]
