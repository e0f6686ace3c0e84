"""The recording: a radio on a test bench makes a test call, and gets its acknowledgement."""

from .story import Story

FILE = "generated-test-call_20260715T180000Z.wav"  # a recording's time is in its name
PAUSE = 0.5
RADIO, TESTER = "232999001", "002329900"


def tell() -> Story:
    story = Story("18:00:00")
    story.send(PAUSE, "dsc", "test", src=RADIO, dst=TESTER)
    story.send(2, "dsc", "test-ack", src=TESTER, dst=RADIO)
    return story
