import numpy as np
import pytest

from dissect.modems.modulator import Channel, Transmission, ais_packet, modulate
from dissect.modems.receiver import Receiver
from grammars.ais import hdlc
from grammars.ais.armour import bits_of
from tests.sounds import filtered, hear, through_fm_receiver

REPORT = bits_of(b"13HOI:0P0000VOHLCnHQKwvL05Ip")


def audio_of(transmissions, **channel):
    return np.concatenate(list(modulate(transmissions, Channel(**channel), gap=0.004)))


def random_messages(*lengths):
    random = np.random.default_rng(0)
    return [bytes(random.integers(0, 2, length).tolist()) for length in lengths]


def test_the_frame_check_sequence_of_a_known_packet():
    packet = hdlc.packet(REPORT)
    content = hdlc.unstuffed(packet[32:-8])
    assert "".join(map(str, content[:16])) == "0010000001101100"
    assert np.packbits(list(content[-16:]), bitorder="little").tobytes().hex() == "3229"
    assert len(packet) == 24 + 8 + 168 + 16 + 2 + 8


def test_the_tree_of_a_packet_covers_its_stuffed_bits():
    nodes = hdlc.PACKET.parse(hdlc.packet(REPORT)).nodes
    assert [(node.offset, node.length) for node in nodes] == [(0, 24), (24, 8), (32, 170), (202, 16), (218, 8)]


@pytest.mark.parametrize(("rate", "polarity"), [(38_400, 1), (44_100, -1), (96_000, 1)])
def test_packets_of_every_length(rate, polarity):
    messages = [*random_messages(72, 168, 424, 1008), bytes([1] * 168)]
    audio = audio_of(list(map(ais_packet, messages)), rate=rate, ebn0=14, frequency_offset=500, clock_ppm=1000)
    bursts = hear(polarity * audio, rate)
    assert [(burst.message, burst.integrity) for burst in bursts] == [(each, "verified") for each in messages]
    assert bursts[3].signal.bit_rate.value == pytest.approx(9609.6, abs=1)
    assert bursts[3].signal.snr.value == pytest.approx(14, abs=1.5)
    assert bursts[0].signal.start.value == pytest.approx(0.004, abs=0.00005)


def test_a_sound_card_that_blocks_low_frequencies_and_dulls_high_ones():
    messages = random_messages(*[168] * 8)
    audio = audio_of(list(map(ais_packet, messages)), ebn0=25)
    audio = filtered(audio, lambda hertz: 1j * hertz / (300 + 1j * hertz) / (1 + 1j * hertz / 3500))
    assert [burst.message for burst in hear(audio)] == messages


def test_weak_packets_are_right_or_absent():
    messages = random_messages(*[168] * 30)
    bursts = hear(audio_of(list(map(ais_packet, messages)), ebn0=6), modems=["gmsk"])
    assert len(bursts) >= 24
    assert {burst.message for burst in bursts} <= set(messages)
    assert {burst.integrity for burst in bursts} == {"verified", "recovered"}


def test_clicks_are_mended_and_never_blamed_on_the_sender():
    messages = random_messages(*[168] * 60)
    bursts = hear(through_fm_receiver(2 * audio_of(list(map(ais_packet, messages))), ebn0=10), modems=["gmsk"])
    assert len(bursts) >= 56
    assert {burst.message for burst in bursts} <= set(messages)
    assert {burst.integrity for burst in bursts} == {"verified", "recovered"}


def test_a_clear_packet_with_a_wrong_check_is_reported():
    bits = bytearray(hdlc.packet(REPORT))
    bits[-12] ^= 1
    (burst,) = hear(audio_of([Transmission(bytes(bits), None)], ebn0=20))
    assert (burst.message, burst.integrity) == (REPORT, "failed")


def test_small_chunks():
    messages = random_messages(*[168] * 12)
    audio, receiver = audio_of(list(map(ais_packet, messages))), Receiver(48_000)
    bursts = [burst for chunk in np.array_split(audio, 97) for burst in receiver.feed(chunk)] + receiver.finish()
    assert [burst.message for burst in bursts] == messages
