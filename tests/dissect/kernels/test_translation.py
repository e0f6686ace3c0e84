"""Python itself is the reference: machine code must do what the same function does without it."""

from typing import Annotated, NamedTuple

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from dissect.kernels import Bytes, Codes, Ints, copy, kernel, lowest_bit, set_word, word_at
from dissect.kernels.calling import MODE

PRIMES = np.array([2, 3, 5, 7]).data
AN_ARRAY = np.arange(4)
HALF = 0.5


def both_ways(function, *arguments):
    """What it returns and what it leaves in its arrays, which must be the same either way."""
    outcomes = []
    for mode in ("python", "native"):
        copies = [each.copy() if isinstance(each, np.ndarray) else each for each in arguments]
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv(MODE, mode)
            outcomes.append([function(*copies), *(each.tolist() for each in copies if isinstance(each, np.ndarray))])
    assert outcomes[0] == outcomes[1]
    return outcomes[0]


def halved(number: float) -> int:
    return int(number * HALF)


@kernel(cost=1)
def arithmetic(out: Ints, a: int, b: int) -> int:
    out[0], out[1], out[2] = a + b, a - b, a * b
    out[3], out[4] = a // (abs(b) + 1), a % (abs(b) + 1)
    out[5], out[6], out[7] = a & b, a | ~b, a ^ -b
    out[8], out[9] = a >> b % 64, a << b % 20
    out[10], out[11] = min(a, b), max(a, b)
    out[12], out[13] = halved(a), int(a / 7 - b * 0.25 + 10**3)
    out[14] = (a < b) + 2 * (a <= b < 100) + 4 * (a == b or not a > 0) + 8 * (a != b and a / 2 >= b)
    out[15] = lowest_bit(a) if a % 2 == 0 else PRIMES[b % len(PRIMES)]
    a, b = b, a
    return a - b


@given(st.integers(-(2**31), 2**31), st.integers(-(2**31), 2**31))
@example(0, 0)
@example(-7, 1)
def test_arithmetic(a, b):
    assert both_ways(arithmetic, np.zeros(16, np.int64), a, b)[0] == b - a


@kernel(cost=1)
def odd_bytes_before_a_zero(data: Bytes, counts: Codes) -> int:
    total = 0
    for place in range(1, len(data)):
        if not data[place]:
            break
        elif data[place] % 2 == 0:  # noqa: RET508
            continue
        left = data[place]
        while left > 100:
            left -= 100
            counts[0] += 1
        total += left
    return total


@given(st.binary(max_size=30))
def test_loops_and_branches(data):
    odd = [byte for byte in data[1:].partition(b"\0")[0] if byte % 2]
    assert both_ways(odd_bytes_before_a_zero, data, np.zeros(1, np.uint32)) == [
        sum(byte % 100 for byte in odd),
        [sum(byte // 100 for byte in odd)],
    ]


@kernel(cost=1)
def touch(data: Bytes, way: int, at: int, size: int) -> int:
    if way == 0:
        return data[at]
    if way == 1:
        data[at] = 1
    elif way == 2:
        return word_at(data, at)
    elif way == 3:
        set_word(data, at, -2)
    elif way == 4:
        copy(data, at, data, 0, size)
    elif way == 5:
        copy(data, 0, data, at, size)
    else:
        copy(data, at, data, 0, 4)
    return 0


@pytest.mark.parametrize(("way", "width"), [(0, 1), (1, 1), (2, 8), (3, 8), (4, 5), (5, 5), (6, 4)])
def test_the_last_place_in_an_array_can_be_reached_and_none_beyond_it(way, width, kernels):
    data = np.arange(200, 212, dtype=np.uint8)
    both_ways(touch, data, way, len(data) - width, width)
    for at in (len(data) - width + 1, 2**63 - 1, -len(data) - 1, -(2**63)):
        with pytest.raises(IndexError):
            touch(data, way, at, width)
    with pytest.raises(IndexError):
        touch(data[: width - 1], way, 0, width)


def test_a_copy_of_less_than_nothing_is_refused(kernels):
    with pytest.raises(IndexError):
        touch(np.zeros(9, np.uint8), 4, 3, -1)


class Pair(NamedTuple):
    fixed: Annotated[Ints, 2]
    free: Bytes


def third(pair: Pair) -> int:
    return pair.fixed[2]


@kernel(cost=1)
def of_pair(pair: Pair, divisor: int) -> int:
    return third(pair) if divisor < 0 else (pair.fixed[1] + len(pair.free)) // divisor


def test_tuples_of_arrays_and_faults_in_what_is_called(kernels):
    pair = Pair(np.array([0, 7]), b"abc")
    assert of_pair(pair, 2) == 5
    with pytest.raises(IndexError):
        of_pair(pair, -1)
    with pytest.raises((IndexError, ZeroDivisionError)):
        of_pair(pair, 0)


@pytest.mark.parametrize("fixed", [np.zeros(1, np.int64), np.zeros(2, np.int32), np.zeros(4, np.int64)[::2]])
def test_an_array_of_another_size_type_or_stride_is_refused(fixed, kernels):
    with pytest.raises(TypeError, match="expected"):
        of_pair(Pair(fixed, b""), 1)


def makes_a_list(data: Bytes) -> int:
    return len([1, 2])


def changes_a_type(data: Bytes) -> None:
    total = 0
    total += 0.5


def reads_a_numpy_array(data: Bytes) -> int:
    return AN_ARRAY[0]  # its items would overflow in Python where machine code's do not


@pytest.mark.parametrize("function", [makes_a_list, changes_a_type, reads_a_numpy_array])
def test_what_is_outside_the_language_is_named(function, monkeypatch):
    monkeypatch.setenv(MODE, "native")
    with pytest.raises(SyntaxError, match=f"{function.__name__}: a kernel cannot run “(return|total)"):
        kernel(cost=1)(function)(b"")
