"""Filters written by a program: from a field in the tree, or from the short forms of the command line."""

import re
from collections.abc import Iterable
from datetime import datetime
from typing import Any, Literal

from grammars.registry import all_fields

from .syntax import KEYWORDS, STRING, WORD


def filter_for(name: str, value: Any, operator: str = "==") -> str:
    """The filter for a field with this value. A list means any of its values, and None that the field is absent."""
    items = [item for item in (value if isinstance(value, list | tuple) else [value]) if item is not None]
    written = list(dict.fromkeys(literal(name, item) for item in items))
    if not written:
        return name if operator == "!=" else f"not {name}"
    if len(written) == 1:
        return f"{name} {operator} {written[0]}"
    return f"{name} {'not in' if operator == '!=' else 'in'} {{{', '.join(written)}}}"


def literal(name: str, value: Any) -> str:
    """A value as a filter on this field spells it: by its name where it has one of its own, and quoted if need be."""
    info = all_fields().get(name)
    if isinstance(value, datetime):
        return value.isoformat().replace("+00:00", "Z")
    if not isinstance(value, str):
        label = info.names.get(value, "") if info else ""
        unique = info and list(info.names.values()).count(label) == 1
        return label if unique and label[0].isalpha() and _is_bare(label) else str(value + 0)
    if info and (info.kind != "text" or value in info.choices) and _is_bare(value):
        return value
    escaped = value.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: f"\\x{ord(match[0]):02x}", escaped) + '"'


def _is_bare(text: str) -> bool:
    return bool(re.fullmatch(WORD, text)) and text.lower() not in KEYWORDS


def joined(filters: Iterable[str | None], join: Literal["and", "or"] = "and") -> str:
    """One filter from several, with brackets where they are needed. Empty ones are left out."""
    parts = [text.strip() for text in filters if text and text.strip()]
    if len(parts) == 1 or join == "or":
        return f" {join} ".join(parts)
    return " and ".join(f"({part})" if _has_or(part) else part for part in parts)


def negated(text: str) -> str:
    return f"not ({text.strip()})"


def _has_or(text: str) -> bool:
    """Whether anything that binds more loosely than `and` stands outside all brackets."""
    depth = 0
    for token in re.findall(rf"{STRING}|{WORD}|\|\||\^\^|[()]", text):
        depth += (token == "(") - (token == ")")
        if depth == 0 and token.lower() in ("or", "xor", "||", "^^"):
            return True
    return False
