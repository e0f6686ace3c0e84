"""Names for the members of the structs in `grammars.pdu`, for tools that show them one by one."""

from grammars import pdu

# By name, each member's letter in the struct's format.
HEADER = dict(zip(("version", "integrity", "reserved", "header_length", "length"), pdu.HEADER.format[1:], strict=True))
ITEM = dict(zip(("kind", "length"), pdu.ITEM.format[1:], strict=True))
INTEGRITIES = {code: integrity for integrity, code in pdu.INTEGRITY_CODES.items() if integrity}
KINDS = {item.value: item.name.lower() for item in pdu.Item}
