"""500 neighbours at recall 0.95: ours in WebAssembly and its peers in turn, on one thread."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from catalogs import QUERIES, Catalog, clustered, glove
from searchers import (
    NEIGHBOURS,
    JavaScript,
    Query,
    Searcher,
    build_hnswlib,
    native_peers,
    of_hnswlib,
)

RECALL, ROUNDS, BLOCK, MOST_EF = 0.95, 3, 50, 2400


@dataclass
class Task:
    queries: list[Query]
    truths: list[set[int]]

    @staticmethod
    def of(catalog: Catalog, start: str) -> "Task":
        vectors = catalog.vectors()
        seeds: list[Query] = (
            np.random.default_rng(0).choice(len(vectors), QUERIES, replace=False).tolist()
        )
        scores = (
            vectors[np.array(seeds)] if start == "seed" else catalog.vectors("outside")
        ) @ vectors.T
        if start == "seed":
            scores[np.arange(QUERIES), np.array(seeds)] = -2
        truths = [set(np.argpartition(-row, NEIGHBOURS)[:NEIGHBOURS].tolist()) for row in scores]
        return Task(seeds if start == "seed" else list(catalog.vectors("outside")), truths)

    def measure(self, searcher: Searcher, ef: int) -> tuple[float, float]:
        """Recall against an exact float scan, and the median microseconds."""
        found, times = searcher.run(self.queries, ef)
        hits = 0
        for query, labels, truth in zip(self.queries, found, self.truths, strict=True):
            others = [label for label in labels if not isinstance(query, int) or label != query]
            hits += len(truth.intersection(others[:NEIGHBOURS]))
        return hits / (NEIGHBOURS * QUERIES), float(np.median(times))

    def sweep(self, searcher: Searcher) -> tuple[int, dict[int, tuple[float, float]]]:
        """The least ef that reaches the recall, within 3%, and every point measured on the way."""
        low = ef = searcher.least_ef
        points = {ef: self.measure(searcher, ef)}
        while points[ef][0] < RECALL and ef < MOST_EF:
            low, ef = ef, int(ef * 1.4)
            points[ef] = self.measure(searcher, ef)
        points[int(ef * 1.4)] = self.measure(searcher, int(ef * 1.4))
        while ef > low * 1.03 and points[ef][0] >= RECALL:
            middle = (low + ef) // 2
            points[middle] = self.measure(searcher, middle)
            low, ef = (low, middle) if points[middle][0] >= RECALL else (middle, ef)
        return ef, points


def compare(task: Task, searchers: list[Searcher]) -> list[dict[str, Any]]:
    sweeps = [task.sweep(searcher) for searcher in searchers]
    times: list[list[float]] = [[] for _ in searchers]
    for first in list(range(0, QUERIES, BLOCK)) * ROUNDS:
        for searcher, (ef, _), own in zip(searchers, sweeps, times, strict=True):
            own += searcher.run(task.queries[first : first + BLOCK], ef)[1]
    return [
        {
            "name": searcher.name,
            "kind": searcher.kind,
            "ef": ef,
            "recall": points[ef][0],
            "curve": sorted(points.values()),
        }
        | {"p50": float(np.median(own)), "p99": float(np.percentile(own, 99))}
        for searcher, (ef, points), own in zip(searchers, sweeps, times, strict=True)
    ]


def build_time(catalog: Catalog, ours: Searcher) -> dict[str, float]:
    """Against the quickest hnswlib build that matches our recall at an ef of 500, or failing that
    its best.
    """
    task, vectors = Task.of(catalog, "seed"), catalog.vectors()
    result = {"ours": catalog.build(), "our_recall": task.measure(ours, NEIGHBOURS)[0]}
    for effort in (50, 100, 200):
        began = time.perf_counter()
        index = build_hnswlib(vectors, effort)
        result |= {"theirs": time.perf_counter() - began, "effort": effort}
        result["their_recall"] = task.measure(of_hnswlib(index, vectors), NEIGHBOURS + 1)[0]
        if result["their_recall"] >= result["our_recall"]:
            break
    return result


def run() -> dict[str, Any]:
    results: dict[str, Any] = {"searches": {}}
    for catalog in (glove(), clustered(25_000), clustered(250_000)):
        print(f"{catalog.name}: building each index", flush=True)
        catalog.ensure_built()
        is_glove = catalog.name == "glove-100k"
        with JavaScript() as javascript:
            searchers = javascript.searchers(catalog, with_peers=is_glove) + native_peers(catalog)
            for start in ("seed", "vector"):
                print(f"{catalog.name}: searching from a {start}", flush=True)
                results["searches"][f"{catalog.name}, from a {start}"] = compare(
                    Task.of(catalog, start), searchers
                )
            if is_glove:
                results["build"] = build_time(catalog, searchers[0])
    return results
