"""How a build's processor time and peak memory grow with tracks and listens.

It prints a table, a row at a time.
"""

import argparse
import os
import subprocess
import sys
from multiprocessing import Pool
from pathlib import Path

import numpy as np
from catalogs import SONGRADIO, WORK

FOLDER = WORK / "scale"
SCENES, LISTENS_EACH = 200, 50


def write_tracks(path: Path, tracks: int) -> None:
    """Artists of 10 tracks, in scenes that share a genre and a sound.

    There are no embeddings, so they are derived.
    """
    random = np.random.default_rng(1)
    scene = np.arange(tracks) * SCENES // tracks
    features = np.clip(
        random.random((SCENES, 4))[scene] + 0.12 * random.standard_normal((tracks, 4)), 0, 1
    )
    with path.open("w") as file:
        file.write("id,title,artist,album,genre,release_date,tempo,energy,valence,danceability\n")
        file.writelines(
            f"t{at},Track number {at},Artist {at // 10},Album {at // 10},genre {scene[at] // 10},"
            f"{1970 + at % 50}-06-01,"
            f"{70 + 110 * tempo:.1f},{energy:.3f},{valence:.3f},{dance:.3f}\n"
            for at, (tempo, energy, valence, dance) in enumerate(features.tolist())
        )


def write_listens(path: Path, tracks: int, listens: int) -> None:
    """Each listener favours three scenes, and the first tracks of each."""
    random = np.random.default_rng(2)
    users, per_scene = random.integers(listens // LISTENS_EACH, size=listens), tracks // SCENES
    scenes = random.integers(SCENES, size=(listens // LISTENS_EACH, 3))[
        users, random.integers(3, size=listens)
    ]
    heard = scenes * per_scene + (per_scene * random.random(listens) ** 3).astype(int)
    times = 1_700_000_000 + random.integers(10_000_000, size=listens)
    with path.open("w") as file:
        file.write("user_id,track_id,listened_at\n")
        rows = zip(users.tolist(), heard.tolist(), times.tolist(), strict=True)
        file.writelines(f"u{user},t{track},{time}\n" for user, track, time in rows)


def inputs(tracks: int, listens: int) -> list[Path]:
    paths = [FOLDER / f"tracks-{tracks}.csv", FOLDER / f"listens-{tracks}-{listens}.csv"]
    FOLDER.mkdir(parents=True, exist_ok=True)
    write_tracks(paths[0], tracks)
    write_listens(paths[1], tracks, listens)
    return paths


def measure(binary: Path, tracks: int, listens: int) -> str:
    # A child's peak starts from its parent's, so the files are made in another process.
    with Pool(1) as pool:
        tracks_file, listens_file = pool.apply(inputs, (tracks, listens))
    command: list[str | Path] = [
        binary,
        "build",
        tracks_file,
        "--listens",
        listens_file,
        "--out",
        FOLDER / "bundle",
    ]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=sys.stderr).pid, 0)
    if status != 0:
        sys.exit("the build failed")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    seconds = usage.ru_utime + usage.ru_stime
    return f"| {tracks:,} | {listens:,} | {seconds:,.0f} s | {peak / 1e6:,.0f} MB |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tracks", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--listens", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--binary", type=Path, default=SONGRADIO)
    arguments = parser.parse_args()
    print("| Tracks | Listens | Processor time | Peak memory |\n| --- | --- | --- | --- |")
    for tracks in arguments.tracks:
        for listens in arguments.listens:
            print(measure(arguments.binary, tracks, listens), flush=True)


if __name__ == "__main__":
    main()
