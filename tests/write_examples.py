"""Writes the tables that the docs' examples name, into the folder given."""

import json
import os
import sys

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

os.chdir(sys.argv[1])
random = np.random.default_rng(1)


def tracks(numbers):
    return pa.table(
        {
            "id": [f"t{at}" for at in numbers],
            "title": [f"Song {at}" if at else "Halo" for at in numbers],
            "artist": [f"Act {at % 150}" if at else "Beyoncé" for at in numbers],
            "year": [1980 + at % 40 for at in numbers],
            "tempo": random.integers(70, 150, len(numbers)),
            "energy": random.random(len(numbers)),
        }
    )


pyarrow.csv.write_csv(tracks(range(400)), "tracks.csv")
pyarrow.csv.write_csv(tracks(range(400, 410)), "releases.csv")
pyarrow.csv.write_csv(tracks(range(30, 33)).select(["id"]), "takedowns.csv")
pyarrow.parquet.write_table(tracks(range(200)), "2023.parquet")
pyarrow.parquet.write_table(tracks(range(200, 400)), "2024.parquet")
np.save("vectors.npy", random.standard_normal((400, 16)))
# Listener n keeps to the tracks whose numbers end in the same digit as theirs.
users = np.arange(4000) % 200
listens = {
    "user_id": [f"00{user}" for user in users],
    "track_id": [f"t{at}" for at in users % 10 + 10 * random.integers(40, size=len(users))],
    "count": random.integers(1, 5, len(users)),
}
pyarrow.csv.write_csv(pa.table(listens), "listens.csv")
pyarrow.csv.write_csv(
    pa.table(listens | {"listened_at": ["2026-01-01T12:00Z"] * len(listens["user_id"])}),
    "plays.csv",
)
with open("StreamingHistory.json", "w") as file:
    json.dump(
        [
            {
                "endTime": "2024-05-01 10:00",
                "artistName": "Beyoncé",
                "trackName": "Halo",
                "msPlayed": 200000,
            }
        ],
        file,
    )
