"""Builds the samples."""

from . import FOLDER
from .scenario import write_samples

write_samples(FOLDER)
