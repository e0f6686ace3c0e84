"""What filters, exports and the field reference know of a field, wherever it was declared."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["integer", "number", "text", "identity", "time"]


@dataclass(frozen=True)
class FieldInfo:
    """A field that no grammar reads, such as a measurement, is declared as one of these at the top of a module."""

    name: str
    label: str
    kind: Kind
    unit: str = ""
    clause: str = ""
    legal: str = ""
    names: Mapping[int, str] = field(default_factory=dict)  # what a filter may write in place of a number
    choices: tuple[str, ...] = ()  # every value of a text field that has only a few
    repeated: bool = False
    counts_as: str = ""  # a filter on that name looks at this field too


def slug(label: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", label.lower()).strip("-")
