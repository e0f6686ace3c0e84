"""Text logs: the reader that offers each line to every format, and the formats that are not sentences."""
