"""The high-speed mode (M.825 Annex 2). A centre polls three ships, and carries text for them; two ships outside its
control broadcast their positions.
"""

from typing import Any

from .story import Story, Vessel

GROUP = 3
FLEET = {
    1: Vessel("211999401", "ELBE KURIER", 53.8912, 8.7204, 12.4, 101, "DZEK1", 70, 134, 22, 7.2, "WESTHAFEN"),
    2: Vessel("211999402", "SEESCHWALBE", 53.8803, 8.8126, 17.8, 283, "DZSS2", 60, 56, 12, 2.6, "FELSINSEL"),
    3: Vessel("211999403", "LOTSE 9", 53.9015, 8.6518, 8.0, 45, "DZLO9", 50, 18, 5, 1.8, "PILOT STATION"),
}
SURVEYOR = Vessel("211999404", "PEILBOOT MOEWE", 53.9544, 8.5102, 5.2, 180, "DZPM4", 90, 24, 6, 1.9, "SURVEY")
DREDGER = Vessel("211999405", "SANDKOENIG", 53.9391, 8.5133, 1.6, 350, "DZSK5", 96, 78, 14, 5.5, "DUMPING GROUND")

SYMBOL, TURNAROUND = 10 / 1200, 0.029993  # seconds
REPLY = 25 * SYMBOL + TURNAROUND


def tell() -> Story:
    story = Story("10:15:00")

    def addressed(at: float, command: str, sequence: int, **fields: Any) -> None:
        story.send(at, "hsvts", command, hsvts_group=GROUP, hsvts_sequence=sequence, **fields)

    def poll(at: float, requests: dict[int, str], polled: tuple[int, ...] = tuple(FLEET)) -> None:
        story.send(at, "hsvts", "position-request", hsvts_group=GROUP, hsvts_polled=list(polled))
        for place, sequence in enumerate(polled):
            slot = at + (10 + len(polled)) * SYMBOL + TURNAROUND + place * REPLY
            wish = requests.get(sequence, 0)
            story.send(
                slot,
                "hsvts",
                "position-reply",
                hsvts_sequence=sequence,
                hsvts_request=wish,
                **_motion(slot, FLEET[sequence]),
            )

    story.note(0, "The centre says who is who, and polls them.")
    for sequence, ship in FLEET.items():
        addressed(
            sequence - 1,
            "vessel-information",
            sequence,
            hsvts_mmsi=ship.mmsi,
            hsvts_ship_type=ship.shiptype,
            **_size(ship),
        )
    poll(5, {})

    story.note(15, "ELBE KURIER asks to send text, which takes two blocks.")
    poll(15, {1: "text-to-centre"})
    addressed(16.5, "centre-ack", 1, hsvts_request="text-to-centre")
    for block, text in enumerate(("Request pilot ", "at 1100 UTC"), 1):
        addressed(16 + block, "text-to-centre", 1, hsvts_blocks=2, hsvts_block=block, hsvts_text=text)
        addressed(16.5 + block, "centre-ack", 1, hsvts_request="text-sent-to-the-centre", hsvts_block=block)
    addressed(21, "text-from-centre", 1, hsvts_text="Pilot boards at 1100, port side")
    addressed(21.7, "transponder-ack", 1, hsvts_acknowledged=102, hsvts_block=1)

    story.note(25, "The pilot boat writes to her through the centre, and the ferry has a new port.")
    poll(25, {3: "text-to-ship", 2: "update"})
    addressed(26.5, "centre-ack", 3, hsvts_request="text-to-ship")
    letter = {"hsvts_dest_group": GROUP, "hsvts_dest_sequence": 1, "hsvts_text": "Ladder 1.5 m above water"}
    addressed(27, "text-to-ship", 3, **letter)
    addressed(27.6, "centre-ack", 3, hsvts_request="text-sent-to-a-ship", hsvts_block=1)
    addressed(28, "text-relay", 3, **letter)
    addressed(28.6, "transponder-ack", 1, hsvts_acknowledged=106, hsvts_block=1)
    addressed(30, "centre-ack", 2, hsvts_request="update")
    addressed(30.5, "vessel-update", 2, **_voyage(FLEET[2]))
    poll(35, {})

    story.note(37, "Data for everybody.")
    story.send(37, "hsvts", "ports-data", hsvts_data=b"TIDE 2.8M RISING".hex())
    story.send(38, "hsvts", "weather-data", hsvts_data=b"WIND W 4 VIS GOOD".hex())
    story.send(
        39,
        "hsvts",
        "corrections",
        rtcm_station=761,
        rtcm_z_count=939.0,
        rtcm_satellite=[9],
        rtcm_range_correction=[2.5],
    )

    story.note(41, "The pilot boat is told to lower her power, and the ferry leaves the area.")
    addressed(41, "system-update", 3, hsvts_channel=2019, hsvts_power=1)
    addressed(42, "logout", 2)
    poll(45, {}, polled=(1, 3))
    _broadcasts(story, 60)
    return story


def _broadcasts(story: Story, start: float) -> None:
    def broadcast(at: float, command: str, ship: Vessel, **fields: Any) -> None:
        clock = story.clock(start + at, seconds=True)
        story.send(start + at, "hsvts", command, src=ship.mmsi, hsvts_time=clock, **_motion(start + at, ship), **fields)

    story.note(start, "Further out, ships broadcast every 12 s, give or take 2.4.")
    for ship, times in ((SURVEYOR, (0, 11.4, 24.3, 35.7, 48.6)), (DREDGER, (4.2, 17.1, 27.9, 40.8, 52.2))):
        broadcast(times[0], "static-broadcast", ship, **_voyage(ship))
        for at in times[1:]:
            broadcast(at, "position-broadcast", ship)
    broadcast(30, "text-broadcast", SURVEYOR, hsvts_text="Passing you green to green")
    broadcast(31.5, "text-broadcast-ack", DREDGER, dst=SURVEYOR.mmsi)


def _motion(at: float, ship: Vessel) -> dict[str, Any]:
    return {**ship.position(at), "hsvts_cog": ship.course, "hsvts_heading": ship.course, "hsvts_sog": ship.speed}


def _size(ship: Vessel) -> dict[str, Any]:
    return {
        "name": ship.name, "hsvts_length": ship.length, "hsvts_draught": ship.draught, "hsvts_antenna_side": "port",
        "hsvts_antenna_offset": 1.0, "hsvts_antenna_aft": ship.length * 3 // 4,
    }  # fmt: skip


def _voyage(ship: Vessel) -> dict[str, Any]:
    return {**_size(ship), "hsvts_next_port": ship.bound_for, "hsvts_ident": ship.callsign, "hsvts_beam": ship.beam}
