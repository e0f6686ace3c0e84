"""Messages in bulk: batches as they stream past, and sessions that keep them."""
