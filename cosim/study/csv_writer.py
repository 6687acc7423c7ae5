"""Write tables as CSV that is safe to open in a spreadsheet."""

import re

import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def to_csv(table: pd.DataFrame) -> bytes:
    """Return a table as CSV. Text that a spreadsheet would run as a formula gets an apostrophe."""

    def as_text(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell

    safe = table.copy()
    for name in table.select_dtypes(exclude="number"):
        safe[name] = table[name].map(as_text)
    return safe.to_csv(index=False, float_format="%.10g", lineterminator="\n").encode()


def timeseries_csv(timeseries: pd.DataFrame) -> bytes:
    """Return a time series as CSV, with ISO 8601 times."""
    index = pd.DatetimeIndex(timeseries.index)
    offset = index[0].isoformat()[19:]
    times = index.tz_localize(None).to_numpy("datetime64[s]").astype(str)
    # Formatting the rows here is several times as fast as pandas' writer.
    row_format = f"%s{offset}" + ",%.9g" * timeseries.shape[1] + "\n"
    rows = zip(times.tolist(), *(timeseries.to_numpy().T.round(6) + 0.0).tolist(), strict=True)
    body = "".join(row_format % row for row in rows).replace(",nan", ",")
    return (",".join(["time", *timeseries.columns]) + "\n" + body).encode()
