"""Packets, from the records of a capture file to the lines and frames that they carry, and back."""
