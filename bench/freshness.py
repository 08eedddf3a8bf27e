"""Replays generated plays whose tastes shift, against hot sets that are updated in three ways."""

import os
import shutil
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np
from catalogs import SONGRADIO, Catalog, clustered
from numpy.typing import NDArray
from searchers import JavaScript

TRACKS, HOT, GENRES = 25_000, 2500, 20
HOUR, START = 3600, 1_767_225_600
# The days before the replay, and those replayed.
KNOWN, REPLAYED = 7, 4
PLAYS_AN_HOUR, STEP, SEEDS_A_STEP = 3000, 3, 250
Numbers = NDArray[np.int64]


def plays(catalog: Catalog) -> list[Numbers]:
    """Each hour's tracks.

    Standings drift, each genre has its time of day, and 40 tracks a day break out and fade.
    """
    random, hours = np.random.default_rng(0), 24 * (KNOWN + REPLAYED)
    rows = [
        line.split(",") for line in (catalog.folder / "tracks.csv").read_text().splitlines()[1:]
    ]
    standing, genre = (
        np.array([float(row[6]) for row in rows]),
        np.array([int(row[4].split()[1]) for row in rows]),
    )
    peak, breakouts = 24 * random.random(GENRES)[genre], 40 * hours // 24
    rising, since = (
        random.choice(TRACKS, breakouts, replace=False),
        hours * random.random(breakouts),
    )
    height, log = random.lognormal(np.log(0.0015), 1, breakouts), []
    for hour in range(hours):
        standing *= random.lognormal(0, 0.03, TRACKS)
        demand, age = standing / standing.sum(), np.maximum(hour - since, 0)
        demand[rising] += height * (1 - np.exp(-age / 6)) * np.exp2(-age / 48)
        demand *= np.exp(np.cos(2 * np.pi * (hour - peak) / 24))
        log.append(random.choice(TRACKS, PLAYS_AN_HOUR, p=demand / demand.sum()))
    return log


def write_week(path: Path, log: list[Numbers], now: int) -> None:
    with path.open("w") as file:
        file.write("user_id,track_id,listened_at\n")
        for hour in range(now - 24 * KNOWN, now):
            times = START + HOUR * hour + np.arange(PLAYS_AN_HOUR) * HOUR // PLAYS_AN_HOUR
            file.writelines(
                f"u{at % 1000},t{track},{at}\n" for track, at in zip(log[hour], times, strict=True)
            )


def run() -> dict[str, Any]:
    catalog = clustered(TRACKS)
    log, week, seconds = plays(catalog), catalog.folder / "week.csv", []
    names = (
        "Built once",
        "Built again each night",
        "`update` each night",
        f"`update` every {STEP} hours",
    )
    bundles = [catalog.folder / f"fresh-{at}" for at in range(len(names))]
    shares: dict[str, list[float]] = {name: [] for name in names}

    def call(hour: int, *arguments: str | Path) -> None:
        clock = os.environ | {"SOURCE_DATE_EPOCH": str(START + HOUR * hour)}
        command = [SONGRADIO, *arguments, "--listens", week]
        subprocess.run(command, cwd=catalog.folder, env=clock, check=True, capture_output=True)

    with JavaScript() as javascript:
        for hour in range(24 * KNOWN, 24 * (KNOWN + REPLAYED), STEP):
            write_week(week, log, hour)
            if hour % 24 == 0:
                ready = ["--embeddings", "embeddings.npy", "--track-factors", "factors.npy"]
                call(hour, "build", "tracks.csv", *ready, "--hot", str(HOT), "--out", bundles[1])
                for bundle in (bundles[0], *bundles[2:]) if hour == 24 * KNOWN else ():
                    shutil.rmtree(bundle, ignore_errors=True)
                    shutil.copytree(bundles[1], bundle)
                call(hour, "update", "--bundle", bundles[2])
            began = time.perf_counter()
            call(hour, "update", "--bundle", bundles[3])
            seconds.append(time.perf_counter() - began)
            seeds = np.random.default_rng(hour).choice(
                np.concatenate(log[hour : hour + STEP]), SEEDS_A_STEP
            )
            for name, bundle in zip(names, bundles, strict=True):
                shares[name].append(
                    javascript.call("staying", str(bundle), [f"t{seed}" for seed in seeds])
                )
    days = {
        name: np.reshape(own, (REPLAYED, -1)).mean(axis=1).tolist() for name, own in shares.items()
    }
    return {"days": days, "seconds": float(np.median(seconds))}
