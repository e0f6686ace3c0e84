"""Regular expressions as Lua patterns. Those have no alternatives, so one expression may become several patterns."""

import re
from itertools import product

from .lua_text import NoMirror

_TOKEN = re.compile(r"\[\^?(?:\\.|[^\]\\])+\]|\\.|\(\?:|\{\d+(?:,\d+)?\}|.", re.DOTALL)
_COUNTS = re.compile(r"\{(\d+)(?:,(\d+))?\}")
_CLASSES = {"s": "%s", "d": "%d", "n": "\n", "r": "\r"}
_MAGIC = "^$()%.[]*+-?"


def lua_patterns(expression: str) -> list[str]:
    """Text holds a match of the expression if it holds a match of one of these."""
    tokens = _TOKEN.findall(expression)[::-1]
    try:
        patterns = _alternatives(tokens)
        if tokens:
            raise ValueError("a bracket is unmatched")
    except (ValueError, IndexError) as error:
        raise NoMirror(f"Lua has no pattern for {expression!r}: {error}") from None
    return list(dict.fromkeys(patterns))


def whole_text_patterns(expression: str) -> list[str]:
    return [f"^{pattern}$" for pattern in lua_patterns(expression)]


def _alternatives(tokens: list[str]) -> list[str]:
    finished, current = list[str](), [""]
    while tokens and tokens[-1] != ")":
        if tokens[-1] == "|":
            tokens.pop()
            finished, current = [*finished, *current], [""]
        else:
            current = [head + tail for head, tail in product(current, _repeated(tokens))]
    return [*finished, *current]


def _repeated(tokens: list[str]) -> list[str]:
    token = tokens.pop()
    is_group = token in ("(", "(?:")
    choices = _group(token, tokens) if is_group else [_single(token)]
    counts = _COUNTS.fullmatch(tokens[-1]) if tokens else None
    if not (counts or tokens[-1:] in (["?"], ["*"], ["+"])):
        return choices
    mark = tokens.pop()
    if not is_group:
        least, most = (int(counts[1]), int(counts[2] or counts[1])) if counts else (0, 0)
        return [choices[0] * least + f"{choices[0]}?" * (most - least) if counts else choices[0] + mark]
    if mark == "?":
        return [*choices, ""]
    if not counts:
        raise ValueError("a group is repeated without limit")
    rounds = range(int(counts[2] or counts[1]), int(counts[1]) - 1, -1)
    return ["".join(parts) for count in rounds for parts in product(choices, repeat=count)]


def _group(opening: str, tokens: list[str]) -> list[str]:
    choices = _alternatives(tokens)
    tokens.pop()
    return [f"({choice})" for choice in choices] if opening == "(" else choices


def _single(token: str) -> str:
    if token in ("^", "$", "."):
        return token
    if token in ("?", "*", "+"):
        raise ValueError(f"“{token}” has nothing to repeat")
    if not token.startswith("["):
        return _character(token)
    negation, members = ("^", token[2:-1]) if token.startswith("[^") else ("", token[1:-1])
    parts = re.findall(r"[^\\]-[^\\]|\\.|.", members, re.DOTALL)
    return f"[{negation}{''.join(part if len(part) == 3 else _character(part) for part in parts)}]"


def _character(token: str) -> str:
    character = token[-1]
    if len(token) == 2 and character.isalnum():
        if character not in _CLASSES:
            raise ValueError(f"“{token}” is not known")
        return _CLASSES[character]
    return f"%{character}" if character in _MAGIC else character
