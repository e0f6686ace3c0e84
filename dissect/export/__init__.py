"""Writing messages to files. docs/exports.md describes each format."""

from .exporting import Exported, export, record
from .formats import FORMATS, Format, format_for

__all__ = ["FORMATS", "Exported", "Format", "export", "format_for", "record"]
