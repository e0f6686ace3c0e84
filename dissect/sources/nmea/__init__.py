"""NMEA 0183: finding sentences, unwrapping them, and joining those that make one message."""
