"""The two decoders: one frame to a tree, and many frames to columns."""
