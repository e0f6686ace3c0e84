"""`seashark wireshark-plugin`."""

from typing import Annotated

import typer

from .common import say, write


def command(
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="OUT", help="Write it to this file or folder.")
    ] = None,
    install: Annotated[bool, typer.Option("--install", help="Put it in Wireshark's personal plug-in folder.")] = False,
) -> None:
    """Print, write or install a Lua dissector that lets Wireshark show and filter Seashark's fields."""
    from dissect.plugins.wireshark import install_plugin, plugin_source, write_plugin

    if install and output is not None:
        raise typer.BadParameter("give --install or --output, not both")
    if install:
        say(f"installed {install_plugin()}; restart Wireshark, or choose Analyze > Reload Lua Plugins")
    elif output is None or output == "-":
        write(plugin_source())
    else:
        say(f"wrote {write_plugin(output)}")
