"""Reads the levels of a GMSK packet from discriminator audio, whatever the receiver's filters did to it.

Each sample is predicted from the last few levels and the last few samples. The first cover the smearing of one bit into
the next; the second cover AC coupling and the colour of FM noise. The weights are learnt from the packet itself.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .bursts import Measure
from .trellis import Trellis

_BASELINE_BITS = 41
_LEVELS_REMEMBERED = 4
_SAMPLES_REMEMBERED = 2
_BRANCHES = np.arange(2 ** (_LEVELS_REMEMBERED + 1))
_BRANCH_LEVELS = (_BRANCHES[:, None] >> np.arange(_LEVELS_REMEMBERED + 1) & 1) * 2.0 - 1
_OLDER_LEVELS = np.concatenate([np.zeros(_LEVELS_REMEMBERED + 1), 0.9 ** np.arange(60)])


def sample_at(audio: np.ndarray, times: np.ndarray) -> np.ndarray:
    before = times.astype(int)
    return audio[before] + (times - before) * (audio[before + 1] - audio[before])


def _inverse_of_square(model: np.ndarray) -> np.ndarray:
    """For least squares. The model's columns may be zero or alike."""
    square = model.T @ model
    return np.linalg.inv(square + np.diag(1e-9 * square.diagonal() + 1e-30))


def _fitted(model: np.ndarray, targets: np.ndarray) -> np.ndarray:
    return _inverse_of_square(model) @ (model.T @ targets)


def sliced(samples: np.ndarray, known: np.ndarray) -> np.ndarray:
    """A first guess at the levels: the samples, less most of the wander of their mean. `known` is as below."""
    places = np.flatnonzero(known)
    levels = samples - samples[places[0] : 4 * _BASELINE_BITS].mean()
    levels[places[0] :] -= np.convolve(levels[places[0] :], np.full(_BASELINE_BITS, 0.6 / _BASELINE_BITS), "same")
    levels[places] = known[places] * np.abs(levels[places]).mean()
    return levels


def weighed(samples: np.ndarray, guess: np.ndarray, known: np.ndarray, learn_from: slice, freedom: int) -> Trellis:
    """Every run of levels, with its cost in nats. The first levels are `known`, where they are not zero.

    The noise is taken to follow Student's t with so many degrees of `freedom`: the fewer, the likelier is a click.
    """
    recent = _latest(guess, _LEVELS_REMEMBERED + 1)
    # A level shows in the sample before its own, too, so each branch predicts the sample one bit back.
    _, targets, *earlier = _latest(samples, _SAMPLES_REMEMBERED + 2).T
    context = np.column_stack([*earlier, np.convolve(guess, _OLDER_LEVELS)[: len(guess)], np.ones(len(guess))])
    model = np.column_stack([recent, context])[learn_from]
    weights = _fitted(model, targets[learn_from])
    noise = np.var(targets[learn_from] - model @ weights) + 1e-4 * np.var(targets[learn_from]) + 1e-20
    unexplained = targets - context @ weights[recent.shape[1] :]
    misses = (unexplained[:, None] - _BRANCH_LEVELS @ weights[: recent.shape[1]]) ** 2 / noise
    costs = (freedom + 1) / 2 * np.log1p(misses / (freedom - 2))
    costs[: len(known)] += 1e6 * (known[:, None] * _BRANCH_LEVELS[:, 0] < 0)
    return Trellis(costs)


def levels_of(path: np.ndarray) -> np.ndarray:
    return _BRANCH_LEVELS[:, 0][path]


def _latest(values: np.ndarray, count: int) -> np.ndarray:
    """Each value and those before it, newest first."""
    return sliding_window_view(np.concatenate([np.zeros(count - 1), values]), count)[:, ::-1]


def signal_to_noise(samples: np.ndarray, levels: np.ndarray) -> Measure:
    """In decibels, at the middle of the bits. It is scaled to read as Eb/N0 when the noise in the audio is white."""
    neighbours = np.column_stack([sliding_window_view(levels, 5), np.ones(len(levels) - 4)])
    signal = neighbours @ _fitted(neighbours, samples[2:-2])
    ratio = np.var(signal) / (np.var(samples[2:-2] - signal) + 1e-6 * np.var(signal) + 1e-20)
    return Measure(10 * np.log10(ratio / 2 + 1e-3), 20 / np.log(10) * np.sqrt(2 / len(signal)))


def timing(audio: np.ndarray, times: np.ndarray, levels: np.ndarray) -> tuple[Measure, Measure]:
    """How many samples later than these times the first bit lies, and by what share the bits are longer.

    Between two different levels the audio should pass through its mean, apart from the pull of the bits beyond.
    """
    around = sliding_window_view(levels, 4)
    changes = around[:, 1] != around[:, 2]
    around, between = around[changes], ((times[1:-2] + times[2:-1]) / 2)[changes]
    early, crossings, late = sample_at(audio, between + np.array([[-0.5], [0], [0.5]]))
    slope = (late - early) @ around[:, 2] / max(len(between), 1)
    fall = -slope * around[:, 2]
    model = np.column_stack([fall, fall * (between - times[0]), around[:, 0] + around[:, 3], np.ones(len(fall))])
    inverse = _inverse_of_square(model)
    fit = inverse @ (model.T @ crossings)
    scatter = np.sum((crossings - model @ fit) ** 2) / max(len(between) - len(fit), 1)
    errors = 2 * np.sqrt(np.abs(np.diag(inverse)) * scatter)
    return Measure(fit[0], errors[0]), Measure(fit[1], errors[1])
