"""One invented summer day, told as stories. Each module is a story and becomes one file."""

from pathlib import Path

from dissect.building import Sound, write

from . import bench, bridge, calling, distress, faulty, harbour, mob, nets, polling, rhine, vts

STORIES = (distress, calling, vts, polling, mob, harbour, nets, rhine, bridge, faulty)


def write_samples(folder: Path) -> None:
    for module in STORIES:
        name = module.__name__.rpartition(".")[2]
        (folder / f"{name}.log").write_bytes(module.tell().log(module.__doc__ or "").encode())
    write(bench.tell().messages(), folder / bench.FILE, sound=Sound(rate=16_000, gap=bench.PAUSE))
