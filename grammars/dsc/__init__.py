"""Digital selective calling (ITU-R M.493) and its expansions (M.821)."""
