"""The bulk decoder: a grammar of bits is written out as a kernel, which then decodes a batch of frames at a time.

`layout` numbers the grammar's fields, `terms` and `program` write the source, `steps` has what that source calls, and
`cells` runs it and hands out the result.
"""
