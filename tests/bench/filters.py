"""How long filters take on a million rows whose columns are already decoded."""

import time

import dissect
from dissect.filters import compile_filter
from tests.support import SHARED

ROWS = 1_000_000
FILTERS = (
    "mmsi == 232001234",
    "mmsi == 972*",
    "ais.type in {1..3, 18} && ais.sog > 20",
    "category == distress and not command == distress-relay",
    'name matches "star$"',
    "status >= warning",
    "findings == m585.mid",
    "src != dst",
)


def main():
    session = dissect.open(next(SHARED.glob("data/ais/**/worldwide-85k.nmea")))
    for text in FILTERS:
        compiled = compile_filter(text)
        table = session.to_polars(list(compiled.fields)).sample(ROWS, with_replacement=True, seed=1)
        start = time.process_time()
        passed = table.select(compiled.expression.sum()).item()
        print(f"{1000 * (time.process_time() - start):6.0f} ms of CPU  {passed:7,} of {ROWS:,}  {text}")


if __name__ == "__main__":
    main()
