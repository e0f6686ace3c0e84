"""Parquet, written by us.

A message has some thirty of several hundred fields. Polars must know every column before the first row, and pays for
each null; this writer pays only for the values that are there, and settles the columns when the last row is known.
"""
