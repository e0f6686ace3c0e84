"""Modems: samples in and bursts out (`receiver`), or messages in and samples out (`modulator`). No I/O."""
