"""Draws docs/screenshot.svg from the samples. From the checkout's root: `python -m docs.screenshot`."""

import os
import re
import tempfile
from pathlib import Path

import samples
from tests.browsing import User, browse

SIZE = (168, 44)


async def on_a_distress_alert(user: User) -> str:
    await user.press("d", *"jjjj", "enter")
    await user.click("Position", "#tree")
    return user.app.export_screenshot(title="seashark samples/distress.log", simplify=True)


def main() -> None:
    picture = Path(__file__).resolve().with_suffix(".svg")
    os.environ.pop("NO_COLOR", None)
    os.chdir(samples.FOLDER.parent)
    with tempfile.TemporaryDirectory() as folder:
        svg = browse(on_a_distress_alert, ["samples/distress.log"], Path(folder, "browser.json"), SIZE)
    svg = re.sub(r"@font-face \{.*?\}\s*", "", svg, flags=re.DOTALL)  # it would fetch a font from the web
    svg = svg.replace("Fira Code", "Menlo, Consolas, 'DejaVu Sans Mono'")
    picture.write_text(re.sub(r"terminal-\d+", "terminal", svg), encoding="utf-8")


if __name__ == "__main__":
    main()
