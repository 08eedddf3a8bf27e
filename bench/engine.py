"""A whole playlist's time, and the engine's memory, size, opening time and first download."""

import csv
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from catalogs import SONGRADIO, WORK, clustered
from search import Task
from searchers import JavaScript, cached_hnswlib

SIZES, ROUNDS, BLOCK = (25_000, 100_000, 250_000), 20, 50


def playlists() -> dict[str, Any]:
    catalogs = {size: clustered(size).ensure_built() for size in SIZES}
    peer, random = cached_hnswlib(catalogs[100_000]), np.random.default_rng(0)
    ef, _ = Task.of(catalogs[100_000], "seed").sweep(peer)
    times: dict[str, list[float]] = {name: [] for name in ("hnswlib", *map(str, SIZES))}
    with JavaScript() as javascript:
        # Titles load on first use, and the JIT warms up.
        for size, catalog in catalogs.items():
            javascript.call(
                "playlists", str(catalog.bundle), random.integers(size, size=1000).tolist()
            )
        for _ in range(ROUNDS):
            for size, catalog in catalogs.items():
                seeds = random.integers(size, size=BLOCK).tolist()
                times[str(size)] += javascript.call("playlists", str(catalog.bundle), seeds)
            times["hnswlib"] += peer.run(random.integers(100_000, size=BLOCK).tolist(), ef)[1]
    return {name: np.percentile(own, [50, 99]).tolist() for name, own in times.items()}


def first_download(javascript: JavaScript, tracks: Path) -> list[int]:
    bundle = WORK / "spotify-songs"
    subprocess.run([SONGRADIO, "build", tracks, "--out", bundle], check=True, capture_output=True)
    with tracks.open(newline="", encoding="utf-8") as file:
        seeds = [row["track_id"] for row in csv.DictReader(file)][::1600]
    return list(javascript.call("download", str(bundle), seeds))


def run(data: Path | None) -> dict[str, Any]:
    results: dict[str, Any] = {"playlists": playlists()}
    with JavaScript() as javascript:
        results["opening"] = javascript.call("opening", str(clustered(250_000).bundle))
        results["size"] = javascript.call("size")
        if data:
            results["download"] = first_download(
                javascript, data / "spotify-songs" / "spotify_songs.csv"
            )
    return results
