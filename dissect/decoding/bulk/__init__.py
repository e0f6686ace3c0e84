"""The bulk decoder: a grammar of bits is written out as a kernel, which then decodes a batch of frames at a time.

| Module | Has |
|---|---|
| `layout` | The numbers by which the kernel knows fields, rules and texts |
| `program`, `fields`, `formulas` | The source for the grammar's structure, its fields and its expressions |
| `source`, `terms` | What that source is written with |
| `steps` | What it calls |
| `decoder` | Running it |
| `cells`, `json_members` | The result, as columns and as JSON |
"""
