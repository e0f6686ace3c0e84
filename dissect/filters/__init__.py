"""Display filters: parsed, checked against the registry, and compiled to Polars. docs/filters.md has the language."""

from .compiler import Filter, compile_filter
from .completion import Completion, complete
from .writing import filter_for, joined, negated

__all__ = ["Completion", "Filter", "compile_filter", "complete", "filter_for", "joined", "negated"]
