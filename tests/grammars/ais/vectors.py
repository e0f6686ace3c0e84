"""Messages written field by field from a standard's table, without the builder."""

from grammars.ais.message import AIS


def bits(*fields):
    """Each field is a width and a number, or a width and a text."""
    written = ""
    for width, value in fields:
        if isinstance(value, str):
            written += "".join(f"{ord(character) % 64:06b}" for character in value.ljust(width // 6, "@"))
        elif width:
            written += f"{value % 2**width:0{width}b}"
    return bytes(map(int, written))


def read(*fields, known=None):
    return AIS.parse(bits(*fields), known=known)


def header(kind, sender, repeat=0):
    return (6, kind), (2, repeat), (30, sender)


def broken(trace):
    return [(finding.rule.id, finding.field) for finding in trace.findings]


def picked(trace, expected):
    return {name: trace.record.get(name) for name in expected}
