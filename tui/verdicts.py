"""The result of a check, as the terminal shows it."""

import os
import sys
from collections.abc import Iterator, Mapping

from dissect.conformance import Result, RuleResult, StationResult

from .text import printable

_MOST_STATIONS, _MOST_FRAMES = 20, 6
_BREACHES = ("fail", "warn", "note")
_COLOURS = {"fail": "1;31", "warn": "33", "inconclusive": "33", "note": "36", "pass": "32"}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _word(grade: str, width: int = 0) -> str:
    word = (grade.upper() if grade == "fail" else grade).ljust(width)
    is_coloured = grade in _COLOURS and sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.name != "nt"
    return f"\x1b[{_COLOURS[grade]}m{word}\x1b[0m" if is_coloured else word


def summary_lines(result: Result, verbose: bool = False) -> Iterator[str]:
    """Of many stations only the worst are shown, and then how many broke each rule."""
    everyone = result.stations
    is_crowd = len(everyone) > _MOST_STATIONS and not verbose
    shown = (
        [each for each in everyone[:_MOST_STATIONS] if each.grades["fail"] or each.grades["warn"]]
        if is_crowd
        else everyone
    )
    rules = result.rules_of([each.station for each in shown])
    for each in shown:
        yield _heading(each)
        for rule in rules[each.station]:
            if verbose or rule.grade in _BREACHES or (rule.grade == "not-measurable" and len(everyone) == 1):
                yield from _rule_lines(rule, verbose)
        yield f"  {_tally(each.grades)}\n\n" if any(each.grades.values()) else "\n"
    if is_crowd:
        yield f"Not shown: {counted(len(everyone) - len(shown), 'station')}. See --station, --verbose or --report.\n\n"
        for grade, rule_id, title, count in result.by_rule.iter_rows():
            yield f"{_word(grade, 4)}  {counted(count, 'station'):>15}  {rule_id:<32}  {title}\n"
        yield "\n" * (not result.by_rule.is_empty())
    yield _reception(result)
    failed = sum(each.verdict == "fail" for each in everyone)
    warned = sum(each.grades["warn"] > 0 for each in everyone)
    account = f"{failed:,} of {counted(len(everyone), 'station')} failed, {warned:,} with warnings"
    if result.verdict == "inconclusive":
        account = "nothing could be judged"
    yield f"Verdict: {_word(result.verdict)} ({account})\n"


def _heading(station: StationResult) -> str:
    heard = (
        f"{counted(station.messages, 'message')} ({', '.join(station.protocols)})" if station.messages else "not heard"
    )
    facts = [station.description, station.equipment_class, heard, station.damaged and f"{station.damaged:,} damaged"]
    return (
        f"{station.station or 'unknown'}  {_word(station.verdict)}  {'; '.join(str(fact) for fact in facts if fact)}\n"
    )


def _rule_lines(rule: RuleResult, verbose: bool) -> Iterator[str]:
    frames = ", ".join(map(str, rule.frames[:_MOST_FRAMES])) + ", ..." * (len(rule.frames) > _MOST_FRAMES)
    where = f"  frame{'s' * (len(rule.frames) > 1)} {frames}" if frames else ""
    yield f"  {_word(rule.grade, 14 if verbose else 4)}  {rule.id}  ({rule.clause}){where}\n"
    if rule.grade != "pass" and rule.frames:
        yield f"{'':{18 if verbose else 8}}{printable(rule.detail.removeprefix('Note: '))}\n"


def _tally(grades: Mapping[str, int]) -> str:
    return "Rules: " + ", ".join(f"{count} {grade.replace('-', ' ')}" for grade, count in grades.items() if count)


def _reception(result: Result) -> str:
    reception = result.reception
    labels = {
        "damaged": "damaged",
        "recovered": "recovered",
        "heard_twice": "heard twice",
        "without_time": "without a time",
    }
    parts = [f"{reception[name]:,} {label}" for name, label in labels.items() if reception[name]]
    return f"Capture: {', '.join([counted(reception['messages'], 'message'), *parts])}\n"
