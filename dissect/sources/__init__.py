"""Sources turn bytes into frames. Each format is recognised by its content."""
