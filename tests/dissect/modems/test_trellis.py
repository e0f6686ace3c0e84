from itertools import product

import numpy as np
import pytest

from dissect.modems.trellis import Trellis

STEPS, STATES = 7, 4
COSTS = np.random.default_rng(0).random((STEPS, 2 * STATES))


def cost_of(path):
    return COSTS[np.arange(STEPS), path].sum()


def every_path(state):
    for decisions in product((0, 1), repeat=STEPS):
        branches = [state]
        for decision in decisions:
            branches.append(branches[-1] % STATES * 2 + decision)
        yield branches[1:]


def test_paths_come_in_the_order_that_trying_them_all_gives():
    trellis = Trellis(COSTS)
    cheapest = min((path for state in range(STATES) for path in every_path(state)), key=cost_of)
    assert trellis.cheapest.tolist() == cheapest
    others = sorted(every_path(cheapest[0] >> 1), key=cost_of)[1:]
    extras, paths = zip(*trellis.runners_up(0, STEPS), strict=True)
    assert [path.tolist() for path in paths] == others
    assert extras == pytest.approx([cost_of(path) - cost_of(cheapest) for path in others])


def test_only_the_steps_asked_for_are_doubted():
    trellis = Trellis(COSTS)
    paths = [path.tolist() for _, path in trellis.runners_up(2, 5)]
    assert len(paths) == 2**3 - 1
    assert all(path[:2] == trellis.cheapest[:2].tolist() for path in paths)
