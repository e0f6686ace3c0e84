"""`seashark rules`."""

import json
from typing import Annotated

import typer

from .common import write
from .fields import Form


def command(
    words: Annotated[
        list[str] | None, typer.Argument(metavar="[WORD]...", help="Part of an id, a level, a clause or a title.")
    ] = None,
    form: Annotated[Form, typer.Option("--format", "-T", help="Output form.")] = Form.text,
) -> None:
    """List the rules that messages and stations are checked against."""
    from dissect.conformance.catalogue import manual, rules_matching

    rules = rules_matching(words or [])
    if form is Form.markdown:
        write(manual(rules))
    elif form is Form.json:
        write(json.dumps([vars(rule) for rule in rules], ensure_ascii=False, indent=1) + "\n")
    else:
        width = max(len(rule.id) for rule in rules)
        clauses = (f" ({rule.clause})" if rule.clause else "" for rule in rules)
        lines = (f"{rule.id:<{width}}  {rule.severity:<7}  {rule.level:<8}  {rule.title}" for rule in rules)
        write("".join(f"{line}{clause}\n" for line, clause in zip(lines, clauses, strict=True)))
