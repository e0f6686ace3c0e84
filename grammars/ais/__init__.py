"""AIS (ITU-R M.1371), with the messages that M.2135 adds for autonomous maritime radio devices."""
