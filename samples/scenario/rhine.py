"""Three vessels on the Rhine agree how to pass. Each radio sends its ATIS code when the talk key is released, and
inland AIS tells whose code it is.
"""

from .story import Story, Vessel
from .traffic import class_a

TANKER = Vessel("244999801", "ZWALUW", 50.3012, 7.6115, 6.2, 165, "PI9981", 80, 110, 11, 2.8, "BASEL")
CRUISER = Vessel("211999802", "RHEINPERLE", 50.2801, 7.6368, 11.5, 338, "DK9982", 60, 135, 12, 1.6, "KOELN")
VISITOR = Vessel("219999803", "LILLE HAVFRUE", 50.3104, 7.6023, 5.1, 160, "OZ9983", 37, 21, 5, 1.4, "MAINZ")
ATIS_CODES = {
    TANKER: "9244099981",  # from the call sign: I is the ninth letter
    CRUISER: "9211119982",
    VISITOR: f"9{VISITOR.mmsi}",  # a vessel from outside the region uses its MMSI
}
END = 70


def tell() -> Story:
    story = Story("15:10:00")
    for start, vessel in enumerate(ATIS_CODES):
        class_a(story, vessel, 2 * start, END)
    for at, vessel, number, kind, cones in ((8, TANKER, "02399981", 8021, 1), (9, CRUISER, "04899982", 8443, 0)):
        size = {"ais_length": vessel.length, "ais_beam": vessel.beam, "ais_draught": vessel.draught}
        story.send(
            at,
            "ais",
            "inland-static-data",
            src=vessel.mmsi,
            ais_eni=number,
            ais_eri_type=kind,
            ais_hazard=cones,
            **size,
        )
    story.send(15, "ais", "persons-on-board", src=CRUISER.mmsi, ais_crew=9, ais_passengers=142, ais_personnel=31)

    story.note(21, "The talk on channel 10.")
    for released, speaker in ((21.3, TANKER), (28.8, CRUISER), (33.1, TANKER), (47.6, VISITOR), (53.4, TANKER)):
        story.send(released, "atis", src=ATIS_CODES[speaker])
    return story
