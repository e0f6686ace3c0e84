"""Running a kernel: as Python while the input is small, and as machine code once that pays."""

import ctypes
import os
import threading
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from dissect.lazy import lazy

from . import cache
from .language import dtype_of, size_of

MODE = "SEASHARK_KERNELS"  # `python` or `native` in this variable settles the choice
_WORTH_LOADING = 5_000  # microseconds that Python would have spent in one kernel
_WORTH_COMPILING = 5_000  # items; the dearer each is, the longer the kernel takes to compile
_LLVM = threading.Lock()


class Kernel:
    def __init__(self, cost: float, function: Callable[..., Any]) -> None:
        self.function, self._cost, self._items = function, cost, 0
        self._hints = [hint for name, hint in function.__annotations__.items() if name != "return"]
        self._entry: Callable[[Any, Any], bool] | None = None
        self._can_compile = True

    def __call__(self, *arguments: Any) -> int:
        """Arrays are NumPy's or `bytes`, whole and of the declared type. An index beyond one raises IndexError."""
        values = [_checked(value, hint) for value, hint in zip(arguments, self._hints, strict=True)]
        if entry := self._machine_code(len(values[0][0] if isinstance(values[0], tuple) else values[0])):
            words = [word for value in values for word in _words(value)]
            result = ctypes.c_int64()
            if not entry((ctypes.c_int64 * len(words))(*words), ctypes.byref(result)):
                raise IndexError(f"{self.function.__name__}: an index, a divisor or a shift is out of range")
            return result.value
        return self.function(*map(_viewed, values)) or 0

    def _machine_code(self, size: int) -> Callable[[Any, Any], bool] | None:
        mode = os.environ.get(MODE)
        if mode == "python":
            return None
        self._items += size
        if self._entry is None and self._can_compile and (mode == "native" or self._is_worth_it()):
            with _LLVM:
                self._entry = self._entry or self._load()
        return self._entry

    def _is_worth_it(self) -> bool:
        is_slow = self._items * self._cost > _WORTH_LOADING
        return is_slow and (self._items > _WORTH_COMPILING or self._kept is not None)

    @lazy
    def _symbol(self) -> str:
        return cache.symbol_of(self.function)

    @lazy
    def _kept(self) -> bytes | None:
        return cache.fetch(self._symbol)

    def _load(self) -> Callable[[Any, Any], bool] | None:
        try:
            from . import machine

            if (code := self._kept) is None:
                from .translation import translated

                cache.keep(self._symbol, code := machine.compiled(translated(self.function, self._symbol)))
            return machine.loaded(code, self._symbol)
        except (ImportError, OSError) as error:
            self._can_compile = False
            warnings.warn(f"large inputs will be slow, since no machine code can be made: {error}", stacklevel=1)
            return None


def kernel(cost: float) -> Callable[[Callable[..., Any]], Kernel]:
    """`cost` is roughly the microseconds that Python takes for each item of the function's first array."""
    return partial(Kernel, cost)


def _checked(value: Any, hint: Any) -> Any:
    if hint is int:
        return int(value)
    if (dtype := dtype_of(hint)) is None:
        return hint(*(_checked(*pair) for pair in zip(value, hint.__annotations__.values(), strict=True)))
    array = value if isinstance(value, np.ndarray) else np.frombuffer(value, np.uint8)
    if array.dtype != dtype or array.ndim != 1 or not array.flags.c_contiguous:
        raise TypeError(f"expected an unbroken row of {dtype}, not {array.dtype} in steps of {array.strides}")
    if size_of(hint) not in (None, len(array)):
        raise TypeError(f"expected {size_of(hint)} items, not {len(array)}")
    return array


def _words(value: Any) -> Iterator[int]:
    if isinstance(value, tuple):
        for array in value:
            yield from _words(array)
    elif isinstance(value, int):
        yield value
    else:
        yield from (value.ctypes.data, len(value))


def _viewed(value: Any) -> Any:
    """A memoryview gives plain integers, and much faster than NumPy gives its own."""
    if isinstance(value, tuple):
        return type(value)(*map(memoryview, value))
    return value if isinstance(value, int) else memoryview(value)
