"""Our ALS beside the `implicit` library's, on the same confidences, settings and cores."""

import csv
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np
from catalogs import ROOT, WORK, Vectors
from implicit.als import AlternatingLeastSquares
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from threadpoolctl import threadpool_limits

ROUNDS, JUDGED = 15, 2000
Numbers = NDArray[np.int64]


def lastfm(data: Path) -> tuple[Numbers, Numbers, Numbers]:
    with (data / "lastfm" / "listens.csv").open(newline="", encoding="utf-8") as file:
        users, tracks, counts = zip(
            *((row["user_id"], row["track_id"], row["count"]) for row in csv.DictReader(file)),
            strict=True,
        )
    return (
        np.unique(users, return_inverse=True)[1],
        np.unique(tracks, return_inverse=True)[1],
        np.array(counts, int),
    )


def generated() -> tuple[Numbers, Numbers, Numbers]:
    """10 million different pairs of 200,000 listeners, who each favour three of 200 scenes, and
    50,000 tracks.
    """
    random = np.random.default_rng(1)
    users = random.integers(200_000, size=13_000_000)
    scenes = random.integers(200, size=(200_000, 3))[users, random.integers(3, size=len(users))]
    tracks = scenes * 250 + (250 * random.random(len(users)) ** 2).astype(int)
    pairs = random.permutation(np.unique(users * 50_000 + tracks))[:10_000_000]
    return pairs // 50_000, pairs % 50_000, random.geometric(0.2, len(pairs))


def ndcg(listeners: Vectors, tracks: Vectors, known: Any, hidden: Any) -> float:
    judged = np.flatnonzero(hidden.getnnz(axis=1))[:JUDGED]
    scores = listeners[judged] @ tracks.T
    scores[known[judged].nonzero()] = -np.inf
    best = np.argpartition(-scores, 50, axis=1)[:, :50]
    best = np.take_along_axis(best, np.argsort(-np.take_along_axis(scores, best, 1), axis=1), 1)
    discount = 1 / np.log2(np.arange(50) + 2)
    gains = (np.take_along_axis(hidden[judged].toarray() > 0, best, 1) * discount).sum(axis=1)
    return float(
        np.mean(gains / discount.cumsum()[np.minimum(hidden[judged].getnnz(axis=1), 50) - 1])
    )


def compare(
    listens: tuple[Numbers, Numbers, Numbers], factors: int, regularisation: float, runs: int
) -> dict[str, Any]:
    users, tracks, counts = listens
    shape, shown = (
        (users.max() + 1, tracks.max() + 1),
        np.random.default_rng(0).random(len(users)) >= 0.2,
    )
    confidences = np.log1p(counts).astype(np.float32)
    known, hidden = (
        csr_matrix((1 + confidences[part], (users[part], tracks[part])), shape)
        for part in (shown, ~shown)
    )
    cells = np.stack(
        [users.astype(np.uint32), tracks.astype(np.uint32), confidences.view(np.uint32)], axis=1
    )
    cells[shown].tofile(WORK / "cells.bin")
    command = [
        ROOT / "target/release/examples/als",
        WORK / "cells.bin",
        WORK / "factors.bin",
        *shape,
    ]
    ours, theirs = [], []
    for _ in range(runs):
        ours.append(
            float(
                subprocess.check_output(
                    [str(part) for part in [*command, factors, regularisation, ROUNDS]]
                )
            )
        )
        # As its documentation asks: it has threads of its own.
        with threadpool_limits(1, "blas"):
            model = AlternatingLeastSquares(
                factors, regularisation, iterations=ROUNDS, random_state=0
            )
            began = time.perf_counter()
            model.fit(known, show_progress=False)
            theirs.append(time.perf_counter() - began)
    fitted = np.fromfile(WORK / "factors.bin", np.float32).reshape(-1, factors)
    return {
        "factors": factors,
        "ours": [
            ndcg(fitted[: shape[0]], fitted[shape[0] :], known, hidden),
            float(np.median(ours)),
        ],
        "implicit": [
            ndcg(model.user_factors, model.item_factors, known, hidden),
            float(np.median(theirs)),
        ],
    }


def run(data: Path | None) -> dict[str, Any]:
    results = {"Last.fm, 56,369 listens": compare(lastfm(data), 32, 20.0, 7)} if data else {}
    return results | {"Generated, 10 million listens": compare(generated(), 64, 20.0, 1)}
