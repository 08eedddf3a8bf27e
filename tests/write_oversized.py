"""Writes xlsx and Parquet files at and past the builder's limits into the folder given."""

import sys
import zipfile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter

folder = Path(sys.argv[1])
TRACK = {"id": ["a"], "title": ["A"], "artist": ["X"]}


def workbook(name: str, row: int, column: int) -> None:
    """One track, and one more cell."""
    with xlsxwriter.Workbook(folder / name) as book:
        sheet = book.add_worksheet()
        for at, (field, values) in enumerate(TRACK.items()):
            sheet.write_column(0, at, [field, *values])
        sheet.write(row, column, "note")


workbook("wide.xlsx", 0, 5000)
workbook("stray.xlsx", 1_048_575, 4999)
with xlsxwriter.Workbook(folder / "row.xlsx") as shared:
    shared.add_worksheet().write_row(0, 0, ["a" * 32_000] * 5000)
workbook("bomb.xlsx", 1, 3)
with zipfile.ZipFile(folder / "bomb.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
    archive.writestr("xl/worksheets/sheet2.xml", b" " * 70_000_000)

pq.write_table(pa.table(TRACK | {f"c{at}": [1] for at in range(4998)}), folder / "wide.parquet")
for depth in [32, 33, 3000]:
    column = pa.array([1])
    for _ in range(depth - 1):
        column = pa.StructArray.from_arrays([column], ["inner"])
    pq.write_table(
        pa.table(TRACK | {"more": column}), folder / f"deep-{depth}.parquet", store_schema=False
    )
