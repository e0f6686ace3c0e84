"""What the browser shows, as plain data: lists, stations, counts, positions and the outline of a message."""
