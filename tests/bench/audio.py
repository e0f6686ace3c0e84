"""How well and how fast audio is decoded, with minimodem beside it.

python -m tests.bench.audio [real] [sensitivity] [honesty] [quiet] [ais] [speed]
"""

import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile

import dissect
from dissect.modems.modulator import Channel, ais_packet, call, modulate
from grammars.dsc.framing import CHARACTER_BITS, call_slots, symbol_of
from grammars.dsc.link import FIRST_FORMAT_SLOT
from grammars.dsc.modulation import MF_HF, SHORT_DOTS, VHF
from grammars.signal import GMSK
from tests.sounds import distractions, hear, random_call, samples_of, through_fm_receiver
from tests.support import ROOT, SHARED

DSC = SHARED / "data/dsc"
GOOD = ("verified", "recovered")
RATE = 12_000  # a whole number of samples to a bit on both bands, which minimodem needs


def minimodem_bits(samples, rate, band, folder):
    soundfile.write(folder / "peer.wav", samples, rate, "FLOAT")
    tones = ["-M", str(band.tone_y_hz), "-S", str(band.tone_b_hz)]
    framing = ["--startbits", "0", "--stopbits", "0", "--binary-raw", "10"]
    command = ["minimodem", "--rx", "-q", "-f", folder / "peer.wav", *tones, *framing, str(band.bit_rate)]
    return [int(bit) for bit in subprocess.run(command, capture_output=True, text=True).stdout if bit in "01"]


def times_spelt(bits, symbols):
    """How often the first valid copy of every symbol is right. Alignment is given for nothing."""
    heard = [symbol_of(bits[start : start + CHARACTER_BITS]) for start in range(len(bits))] + [None] * 200
    slots = range(FIRST_FORMAT_SLOT + 2, FIRST_FORMAT_SLOT + 2 + 2 * len(symbols), 2)

    def chosen(start, slot):
        dx, rx = heard[start + CHARACTER_BITS * slot], heard[start + CHARACTER_BITS * (slot + 5)]
        return rx if dx is None else dx

    starts = range(-FIRST_FORMAT_SLOT * CHARACTER_BITS, len(bits) - (len(call_slots(symbols)) - 8) * CHARACTER_BITS)
    return sum(all(chosen(start, slot) == s for slot, s in zip(slots, symbols, strict=True)) for start in starts)


def key_of(symbols, expansion):
    return tuple(symbols), tuple(expansion or ())


def whole_calls(path):
    return Counter(
        (Path(message["source"]).name, *key_of(message["dsc.symbols"], message.get("dsc.expansion")))
        for message in dissect.open(path)
        if message["integrity"] in GOOD
    )


def real(folder):
    calls = map(json.loads, (DSC / "ch70-calls.jsonl").read_text().splitlines())
    listed = Counter((each["file"], *key_of(each["symbols"], each["expansion"])) for each in calls)
    found = whole_calls(DSC / "ch70")
    peer = 0
    for (name, symbols, _), count in listed.items():
        samples, rate = samples_of(DSC / "ch70" / name)
        upsampled = np.fft.irfft(np.fft.rfft(samples), len(samples) * 6) * 6
        peer += min(times_spelt(minimodem_bits(upsampled, rate * 6, VHF, folder), symbols), count)
    print(f"ch70: {(found & listed).total()} of {listed.total()} listed calls and {(found - listed).total()} more")
    print(f"  minimodem: {peer}")
    print(f"ch70-weak: {dict(Counter(message['integrity'] for message in dissect.open(DSC / 'ch70-weak')))}")
    for name in ("hf_dsc_examples.mp3", "vhf_distress_attempt.wav"):
        calls = json.loads((DSC / name).with_suffix(".calls.json").read_text())
        listed = Counter((name, *key_of(each["symbols"], each["expansion"])) for each in calls)
        print(f"{name}: {(whole_calls(DSC / name) & listed).total()} of {listed.total()} calls, expansions included")


def trial(random, band, ebn0):
    """A call, its audio for the peer, and its audio with a clock error and, on MF/HF, mistuned and maybe inverted."""
    symbols = random_call(random)
    sent, gap = call(symbols, band=band, dots=SHORT_DOTS), random.uniform(0.2, 0.3)
    ideal = Channel(RATE, ebn0, seed=random.integers(2**32))
    faulty = replace(ideal, clock_ppm=random.uniform(-1000, 1000))
    if band.single_sideband:
        faulty = replace(faulty, frequency_offset=random.uniform(-700, 700))
    inverted = band.single_sideband and random.random() < 0.5
    flipped = replace(sent, bits=bytes(1 - bit for bit in sent.bits)) if inverted else sent
    return symbols, (
        np.concatenate(list(modulate([each], how, gap))) for each, how in ((flipped, faulty), (sent, ideal))
    )


def sensitivity(folder, trials=100):
    for band in (VHF, MF_HF):
        print(f"{band.name}: calls right of {trials}, at Eb/N0")
        for ebn0 in (2, 3, 4, 5, 6, 8, 9, 12, 15, 18):
            random = np.random.default_rng(ebn0)
            ours = peer = 0
            for _ in range(trials):
                symbols, (audio, ideal) = trial(random, band, ebn0)
                ours += any(list(burst.message.symbols) == symbols for burst in hear(audio, RATE, [band.name]))
                peer += ebn0 >= 8 and times_spelt(minimodem_bits(ideal, RATE, band, folder), symbols) > 0
            print(f"  {ebn0:2} dB: {ours:3}" + (f"   minimodem, told the tones: {peer:3}" if ebn0 >= 8 else ""))


def honesty(_folder, bursts=5000):
    random, outcomes = np.random.default_rng(0), Counter()
    for number in range(bursts):
        band = MF_HF if number % 4 == 0 else VHF
        symbols, (audio, _) = trial(random, band, random.uniform(3, 12))
        for burst in hear(audio, RATE, [band.name]):
            right = list(burst.message.symbols) == symbols and burst.expansion is None
            outcomes[burst.message.integrity, "right" if right else "wrong"] += 1
    print(f"{bursts} bursts from 3 to 12 dB:")
    for integrity in GOOD:
        print(f"  {integrity}: {outcomes[integrity, 'right']} right, {outcomes[integrity, 'wrong']} wrong")
    print(f"  failed: {outcomes['failed', 'right'] + outcomes['failed', 'wrong']}")


def quiet(folder, minutes=60):
    with soundfile.SoundFile(folder / "quiet.wav", "w", 48_000, 1) as sound:
        for minute in range(minutes):
            sound.write(distractions(np.random.default_rng(minute), 48_000, seconds=60))
    messages = Counter((each["integrity"], each.get("category")) for each in dissect.open(folder / "quiet.wav"))
    print(f"{minutes} minutes of noise, tones and speech: {messages.total()} messages {dict(messages)}")
    report_speed("that recording", folder / "quiet.wav")


def ais(_folder, packets=500):
    messages = list(dissect.open(SHARED / "data/ais/audio"))
    print(f"AIS audio: {dict(Counter(message['integrity'] for message in messages))}")
    print(f"AIS through a simulated FM receiver, {packets} packets at each Eb/N0 on the air")
    for ebn0 in (7, 8, 9, 10, 12):
        sent = [bytes(bits) for bits in np.random.default_rng(ebn0).integers(0, 2, (packets, 168)).tolist()]
        levels = 2 * np.concatenate(list(modulate(list(map(ais_packet, sent)), Channel(), gap=0.01)))
        bursts = hear(through_fm_receiver(levels, ebn0, seed=ebn0), modems=[GMSK])
        outcomes = Counter(burst.integrity + ("" if burst.message in sent else " but wrong") for burst in bursts)
        print(f"  {ebn0:2} dB: {dict(sorted(outcomes.items()))}")


def speed(folder, minutes=10):
    """A busy station: each minute has 120 AIS packets, 6 VHF calls and one MF/HF call."""
    random = np.random.default_rng(0)
    with soundfile.SoundFile(folder / "busy.wav", "w", 48_000, 1) as sound:
        for minute in range(minutes):
            traffic = [ais_packet(random.integers(0, 2, 168).tolist()) for _ in range(120)]
            traffic += [call(random_call(random), band=band) for band in [VHF] * 6 + [MF_HF]]
            for samples in modulate(traffic, Channel(ebn0=15, seed=minute), gap=0.357):
                sound.write(samples)
    report_speed(f"{minutes} busy minutes", folder / "busy.wav")
    command = ["minimodem", "--rx", "-q", "-f", folder / "busy.wav", "-M", "1300", "-S", "2100", "1200"]
    began = time.perf_counter()
    subprocess.run(command, capture_output=True)
    print(
        f"  minimodem, one modem: {soundfile.info(folder / 'busy.wav').duration / (time.perf_counter() - began):.0f}x"
    )
    samples, rate = samples_of(SHARED / "data/ais/audio/long-beach-48k-s16.wav")
    soundfile.write(folder / "harbour.wav", np.resize(samples, minutes * 60 * rate), rate)
    report_speed(f"the real AIS audio, repeated for {minutes} minutes", folder / "harbour.wav")


def report_speed(title, path):
    """In a process of its own, start-up included, by processor time."""
    script = (
        "import os, subprocess, sys; child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL);"
        "usage = os.wait4(child.pid, 0)[2]; print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)"
    )
    command = [sys.executable, "-c", script, sys.executable, "-m", "tui", "read", path]
    seconds, kilobytes = map(float, subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stdout.split())
    pace = soundfile.info(path).duration / seconds
    print(f"{title}, 48 kHz, all modems: {pace:.0f}x real time, {kilobytes / 1024:.0f} MB")


if __name__ == "__main__":
    PARTS = {part.__name__: part for part in (real, sensitivity, honesty, quiet, ais, speed)}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or PARTS:
            PARTS[name](Path(scratch))
