"""The style of each role, as browser.tcss gives it for the present theme.

The roles are component classes of the app alone. Textual styles each such class of each widget anew at every change of
focus, so having them on all the panes would slow the start and the Tab key.
"""

from rich.style import Style
from textual.dom import DOMNode

from .spans import ROLES

COMPONENT_CLASSES = {f"role--{role}" for role in ROLES}


def style_of(role: str, app: DOMNode) -> Style:
    """What the role sets and no more, so that it can lie over another."""
    rules = app.get_component_styles(f"role--{role}")
    blended = rules.rich_style
    colour = blended.color if rules.has_rule("color") else None
    return Style.from_color(colour, blended.bgcolor if rules.has_rule("background") else None) + rules.text_style
