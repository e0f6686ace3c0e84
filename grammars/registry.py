"""Every grammar, field and rule, collected from the modules of this package."""

import importlib
import pkgutil
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import grammars

from .common import COMMON
from .vocabulary import FieldInfo, Grammar, Rule


@cache
def _declarations() -> list[Any]:
    names = sorted(module.name for module in pkgutil.walk_packages(grammars.__path__, "grammars."))
    return [value for name in names for value in vars(importlib.import_module(name)).values()]


@cache
def all_grammars() -> dict[str, Grammar]:
    return {value.name: value for value in _declarations() if isinstance(value, Grammar)}


@cache
def all_rules() -> dict[str, Rule]:
    return dict(sorted({value.id: value for value in _declarations() if isinstance(value, Rule)}.items()))


def declared_fields() -> Iterator[FieldInfo]:
    """Every declaration. Several may share a name, as the speed of each kind of position report does."""
    yield from COMMON
    yield from (value for value in _declarations() if isinstance(value, FieldInfo))
    # These two own the fields that other grammars borrow, so their labels and clauses come first.
    for grammar in sorted(all_grammars().values(), key=lambda grammar: grammar.name not in ("ais", "call")):
        yield from grammar.infos()


@cache
def all_fields() -> dict[str, FieldInfo]:
    """One entry for each name. The first declaration labels it, and later ones add their value names."""
    fields: dict[str, FieldInfo] = {}
    for info in declared_fields():
        known = fields.setdefault(info.name, info)
        if known is not info and (info.names or info.choices or info.kind != known.kind):
            fields[info.name] = replace(
                known,
                kind="number" if {known.kind, info.kind} == {"integer", "number"} else known.kind,
                names={**info.names, **known.names},
                choices=tuple(dict.fromkeys((*known.choices, *info.choices))),
            )
    for info in list(fields.values()):
        if info.counts_as and info.choices:
            general = fields[info.counts_as]
            fields[general.name] = replace(general, choices=tuple(dict.fromkeys((*general.choices, *info.choices))))
    fields["findings"] = replace(fields["findings"], choices=tuple(all_rules()))
    return fields


@cache
def fields_behind(name: str) -> tuple[str, ...]:
    """The fields that a filter on this name looks at: `mmsi` stands for every identity."""
    others = [info.name for info in all_fields().values() if info.counts_as == name]
    return tuple(others if name == "mmsi" else [name, *others])
