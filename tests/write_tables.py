"""Writes one small catalog as pyarrow and numpy do, in several forms, into the folder given."""

import csv
import datetime
import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

folder = Path(sys.argv[1])
vectors = np.random.default_rng(1).standard_normal((40, 6)).astype(np.float16)
rows = [
    {
        "id": 9007199254740993 + at,
        "title": f"Söng {at}",
        "artist": f"Act {at % 9}",
        "genres": ["pop", f"style {at % 3}"],
        "release_date": datetime.date(2001, 2, 1 + at % 28),
        "explicit": at % 2 == 0,
        "tempo": None if at == 3 else 90.25 + at,
    }
    for at in range(40)
]

with (folder / "tracks.csv").open("w", newline="", encoding="utf-8") as file:
    writer = csv.DictWriter(file, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)

for name, kind in {"f2": "<f2", "f4": "<f4", "f8": "<f8", "big-endian": ">f4"}.items():
    np.save(folder / f"{name}.npy", vectors.astype(kind))
np.save(folder / "fortran.npy", np.asfortranarray(vectors.astype("<f4")))

table = pa.Table.from_pylist(rows).append_column(
    "embedding", pa.array(vectors.astype("<f4").tolist(), pa.list_(pa.float32()))
)
for compression in ["snappy", "zstd", "gzip", "brotli"]:
    pq.write_table(
        table, folder / f"{compression}.parquet", compression=compression, row_group_size=16
    )
stamped = table.set_column(4, "release_date", table["release_date"].cast(pa.timestamp("ns")))
pq.write_table(stamped, folder / "timestamps.parquet")
