"""The FSK demodulators, on audio made without the project's modulator."""

import numpy as np
import pytest

from dissect.modems.receiver import Receiver
from grammars.dsc.framing import call_slots, character, expansion_slots
from tests.sounds import (
    ALERT,
    EXPANSION,
    bits_of,
    call_bits,
    distractions,
    filtered,
    fsk,
    hear,
    noisy,
    padded,
    random_call,
    with_check,
)  # fmt: skip

RATE = 12_000
MF_HF = {"baud": 100, "y": 1615, "b": 1785}


def vhf(bits, **options):
    return padded(fsk(bits, RATE, **options), RATE)


def only(audio, rate=RATE):
    (burst,) = hear(audio, rate)
    return burst


def assert_whole_alert(burst):
    assert burst.message == (tuple(ALERT), "verified")
    assert burst.expansion == (tuple(EXPANSION), "verified")


def silenced(audio, *slots):
    audio = audio.copy()
    for slot in slots:
        audio[RATE // 4 + (20 + 10 * slot) * RATE // 1200 :][: 10 * RATE // 1200] = 0
    return audio


@pytest.mark.parametrize("rate", [8000, 11_025, 12_001, 44_100, 96_000])
def test_any_sample_rate_with_no_silence_around_the_call(rate):
    burst = only(fsk(call_bits(ALERT, EXPANSION), rate), rate)
    assert_whole_alert(burst)
    assert burst.signal.bit_rate.value == pytest.approx(1200, abs=0.2)


@pytest.mark.parametrize(
    "spoil",
    [
        pytest.param(lambda audio: filtered(audio, lambda hertz: 1j * hertz / 1700, RATE), id="no de-emphasis"),
        pytest.param(lambda audio: filtered(audio, lambda hertz: 1 / (1 + 1j * hertz / 200), RATE), id="too much"),
        pytest.param(np.sign, id="clipped"),
        pytest.param(lambda audio: audio / 10_000 + 0.3, id="faint, on an offset"),
    ],
)
def test_a_poor_audio_path(spoil):
    assert_whole_alert(only(spoil(vhf(call_bits(ALERT, EXPANSION)))))


@pytest.mark.parametrize(
    ("baud", "y", "b", "continuous"),
    [
        (1200, 1300, 2100, True),
        (1201.2, 1301.3, 2102.1, True),
        (1212, 1330, 2085, True),
        (1200, 1200, 2200, True),
        (1200, 1300, 2100, False),
        (100, 1615, 1785, True),
        (100.1, 2410, 2580, True),
        (100, 585, 415, True),
        (100, 1615, 1785, False),
    ],
)
def test_measurements_find_what_was_sent(baud, y, b, continuous):
    bits = call_bits(ALERT, EXPANSION, dots=36)
    burst = only(noisy(padded(fsk(bits, 48_000, baud, y, b, continuous)), 16, baud=baud), 48_000)
    assert_whole_alert(burst)
    signal = burst.signal
    for measure, truth in ((signal.tone_y, y), (signal.tone_b, b), (signal.bit_rate, baud), (signal.shift, abs(b - y))):
        assert abs(measure.value - truth) < 2 * measure.uncertainty < truth / 50
    assert (signal.modem, signal.inverted, signal.cut) == ("vhf" if baud > 1000 else "mf-hf", y > b, False)
    assert signal.dots.value == len(burst.dots) == 36
    assert (signal.start.value, signal.length.value) == pytest.approx((0.25, len(bits) / baud), abs=0.2 / baud)
    assert signal.snr.value == pytest.approx(16, abs=1 if continuous else 2)


def test_uncertainties_cover_the_truth_about_nineteen_times_in_twenty():
    audio = padded(fsk(call_bits(ALERT), 24_000), 24_000, 0.05)
    signals = [hear(noisy(audio, 10, 24_000, seed=seed), 24_000, ["vhf"])[0].signal for seed in range(20)]
    truths = {"tone_y": 1300, "tone_b": 2100, "bit_rate": 1200}
    errors = [(m.value - truth) / m.uncertainty for s in signals for n, truth in truths.items() if (m := getattr(s, n))]
    assert 0.35 < np.sqrt(np.mean(np.square(errors))) < 0.7


@pytest.mark.parametrize("keying", [{"baud": 1200}, MF_HF])
def test_weak_calls(keying):
    random = np.random.default_rng(4)
    for seed in range(5):
        symbols = random_call(random)
        burst = only(noisy(vhf(call_bits(symbols), **keying), 5, RATE, keying["baud"], seed))
        assert list(burst.message.symbols) == symbols


def test_calls_too_weak_to_read_fail_and_show_no_wrong_symbol():
    random, integrities = np.random.default_rng(1), []
    for seed in range(20):
        symbols = random_call(random)
        for burst in hear(noisy(vhf(call_bits(symbols)), 1.5, RATE, seed=seed), RATE, ["vhf"]):
            assert all(heard in (sent, None) for heard, sent in zip(burst.message.symbols, symbols, strict=False))
            integrities.append(burst.message.integrity)
    assert {"failed", "recovered"} <= set(integrities)


def test_five_alerts_back_to_back():
    bursts = hear(vhf(call_bits(ALERT) * 4 + call_bits(ALERT, EXPANSION)), RATE)
    assert [burst.signal.start.value for burst in bursts] == pytest.approx(0.25 + 0.45 * np.arange(5), abs=0.001)
    assert [burst.expansion is None for burst in bursts] == [True] * 4 + [False]
    assert_whole_alert(bursts[-1])


def test_atis_without_dots():
    atis = with_check([121, 92, 44, 5, 12, 34, 127])
    burst = only(vhf(call_bits(atis, dots=0)))
    assert (burst.message, burst.signal.dots.value) == ((tuple(atis), "verified"), 0)
    assert burst.signal.length.value == pytest.approx(0.28333, abs=0.0002)


def test_text_that_looks_like_a_closing_does_not_end_a_call():
    head = [120, 0, 23, 20, 0, 10, 103, 23, 20, 1, 23, 40, 125, 8]
    perfect_likeness = [*with_check([*head, 65, 122]), 122, 122]
    symbols = with_check([*perfect_likeness, 117, 7, 117, 117, 127, 127, 127, 127, *range(100), 117])
    assert only(vhf(call_bits(symbols))).message == (tuple(symbols), "verified")


@pytest.mark.parametrize("run_on", [[0, 127, 0, 127], [127]])
def test_a_radio_that_runs_on_after_the_closing(run_on):
    assert_whole_alert(only(vhf(bits_of(call_slots(ALERT) + expansion_slots(EXPANSION) + run_on))))
    burst = only(vhf(bits_of(call_slots(ALERT) + run_on)))
    assert (burst.message, burst.expansion) == ((tuple(ALERT), "verified"), None)


def test_high_speed_frames_thirty_milliseconds_apart():
    position = with_check([101, 1, 3, *range(15)])
    count_with_checksum, longest = with_check([100, 4, 1, 1, 2]), with_check([109, 127, *range(127)])
    frames = [with_check([100, 3, 1, 1, 2]), position, [*position[:-1], 9], position[:10], count_with_checksum, longest]
    parts = [padded(fsk(bits_of([125] * 4 + frame), RATE), RATE, 0.015) for frame in frames]
    bursts = hear(noisy(np.concatenate(parts), 14, RATE), RATE)
    assert [list(burst.message.symbols) for burst in bursts if burst.high_speed] == frames
    assert [burst.message.integrity == "failed" for burst in bursts] == [False, False, True, True, False, False]


def test_a_wrong_error_check_is_left_as_the_sender_made_it():
    wrong = [*ALERT[:-1], ALERT[-1] ^ 1]
    assert only(noisy(vhf(call_bits(wrong)), 12, RATE)).message == (tuple(wrong), "failed")


@pytest.mark.parametrize(
    ("lost_slots", "symbols", "integrity"),
    [
        ((20, 27), ALERT, "verified"),
        ((20, 25), ALERT, "recovered"),
        ((20, 25, 22, 27), [*ALERT[:3], None, None, *ALERT[5:]], "failed"),
        ((46, 51), [*ALERT[:-1], None], "failed"),
        (range(10), ALERT, "verified"),
        (range(2, 10), ALERT, "verified"),
        (range(47, 52), ALERT, "verified"),
        (range(29, 52), ALERT[:8], "failed"),
    ],
)
def test_slots_taken_by_the_squelch(lost_slots, symbols, integrity):
    burst = only(noisy(silenced(vhf(call_bits(ALERT)), *lost_slots), 25, RATE))
    assert burst.message == (tuple(symbols), integrity)
    for slot, (heard, sent) in enumerate(zip(burst.slots, call_slots(ALERT), strict=False)):
        assert (heard == character(sent)) == (slot not in lost_slots)


def test_chunking_changes_nothing_and_bursts_come_promptly():
    parts = [vhf(call_bits(ALERT, EXPANSION)), vhf(call_bits(ALERT), **MF_HF), np.zeros(RATE)]
    audio = noisy(np.concatenate(parts), 12, RATE)
    receiver, random, fed, bursts = Receiver(RATE), np.random.default_rng(0), 0, []
    while fed < len(audio):
        chunk = audio[fed : fed + random.integers(1, RATE // 10)]
        fed += len(chunk)
        for burst in receiver.feed(chunk):
            assert fed / RATE - burst.signal.end < 0.6
            bursts.append(burst)
    at_once = hear(audio, RATE)
    assert len(bursts) == 2
    assert [(b.message, b.expansion, b.slots) for b in bursts] == [(b.message, b.expansion, b.slots) for b in at_once]


def test_noise_tones_and_speech_give_nothing():
    assert hear(distractions(np.random.default_rng(0), 48_000, seconds=40)) == []
