"""Counts, response times and channel load, gathered batch by batch."""

from .traffic import Statistics, statistics_of

__all__ = ["Statistics", "statistics_of"]
