"""Kernels: loops over arrays, written in a small part of Python. Much input runs them as machine code.

`language` says what a kernel may contain. docs/architecture.md says why it is done this way.
"""

from .calling import Kernel, kernel
from .language import Bytes, Codes, Generated, Ints, copy, lowest_bit, set_word, word_at

__all__ = ["Bytes", "Codes", "Generated", "Ints", "Kernel", "copy", "kernel", "lowest_bit", "set_word", "word_at"]
