"""A catalog in ten shards, on several origin processes: recall, the loss of a process, and an
update.
"""

import json
import re
import shutil
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np
from catalogs import QUERIES, ROOT, SONGRADIO, Catalog, clustered, glove
from usage import peak_memory

NEIGHBOURS, RELEASES = 500, 100


def build(catalog: Catalog, bundle: Path, hot: int) -> dict[str, Any]:
    flags = [
        "--embeddings",
        "embeddings.npy",
        "--shards",
        "10",
        "--hot",
        str(hot),
        "--out",
        str(bundle),
    ]
    began = time.perf_counter()
    peak = peak_memory(
        subprocess.Popen([SONGRADIO, "build", "tracks.csv", *flags], cwd=catalog.folder), 0.2
    )
    split = re.findall(r"by genre|by clusters", (bundle / "private" / "report.txt").read_text())[0]
    size = sum(chunk.stat().st_size for chunk in (bundle / "chunks").iterdir())
    return {
        "seconds": time.perf_counter() - began,
        "peak": peak,
        "split": split.capitalize(),
        "bytes": size,
    }


def truths(catalog: Catalog) -> dict[str, list[str]]:
    """Each seed's nearest, by an exact float scan."""
    vectors, nearest = catalog.vectors(), {}
    for seeds in (
        np.random.default_rng(0).choice(len(vectors), QUERIES, replace=False).reshape(-1, 30)
    ):
        for seed, scores in zip(seeds, vectors[seeds] @ vectors.T, strict=True):
            scores[seed] = -2
            nearest[f"t{seed}"] = [
                f"t{at}" for at in np.argpartition(-scores, NEIGHBOURS)[:NEIGHBOURS]
            ]
    return nearest


def measure(catalog: Catalog, hot: int) -> dict[str, Any]:
    bundle, plan, releases = (
        catalog.folder / name for name in ("sharded", "plan.json", "releases.jsonl")
    )
    shutil.rmtree(bundle, ignore_errors=True)
    built = build(catalog, bundle, hot)
    rows = (
        {
            "id": f"new{at}",
            "title": f"New {at}",
            "artist": f"New act {at}",
            "release_date": time.strftime("%Y-%m-%d"),
        }
        | {"embedding": vector}
        for at, vector in enumerate(catalog.vectors("outside")[:RELEASES].tolist())
    )
    releases.write_text("\n".join(map(json.dumps, rows)))
    plan.write_text(
        json.dumps({"bundle": str(bundle), "releases": str(releases), "truths": truths(catalog)})
    )
    return built | dict(
        json.loads(subprocess.check_output(["node", ROOT / "bench" / "shards.js", plan]))
    )


def run() -> dict[str, Any]:
    return {
        "2,000,000 generated tracks": measure(clustered(2_000_000, with_factors=False), 100_000),
        "GloVe-100k": measure(glove(), 5000),
    }
