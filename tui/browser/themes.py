"""Seashark's own two themes. Textual's are in the palette too."""

from textual.theme import Theme

DARK = Theme(
    "seashark-dark",
    primary="#2f81c4",
    secondary="#3fb8af",
    accent="#e0a458",
    foreground="#d9e2ec",
    background="#0d1620",
    surface="#12202e",
    panel="#1c3044",
    success="#5fbf7f",
    warning="#e8b339",
    error="#f0554d",
)
LIGHT = Theme(
    "seashark-light",
    primary="#1667a8",
    secondary="#0f7d76",
    accent="#a85f00",
    foreground="#16222e",
    background="#fbfcfd",
    surface="#eef2f6",
    panel="#d9e3ec",
    success="#20794a",
    warning="#9a6700",
    error="#c5221f",
    dark=False,
)
