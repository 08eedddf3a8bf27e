"""Each searcher behind one interface: native ones in this process, WebAssembly ones in Node or
Chromium.
"""

import json
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import faiss
import hnswlib
import numpy as np
import voyager
from catalogs import ROOT, Catalog, Vectors
from numpy.typing import NDArray
from usearch.index import Index as USearch

LINKS, EFFORT, NEIGHBOURS = 16, 100, 500

Search = Callable[[Vectors, int], Any]
# A query is a track's number, or a vector. Each gives the tracks found and the microseconds taken.
Query = int | Vectors
Run = Callable[[list[Query], int], tuple[list[list[int]], list[float]]]


@dataclass
class Searcher:
    name: str
    kind: str  # "ours", "native" or "wasm"
    least_ef: int
    run: Run


def native(name: str, vectors: Vectors, set_ef: Callable[[int], None], search: Search) -> Searcher:
    def run(queries: list[Query], ef: int) -> tuple[list[list[int]], list[float]]:
        set_ef(ef)
        found, times = [], []
        for query in queries:
            vector, count = (
                (vectors[query], NEIGHBOURS + 1) if isinstance(query, int) else (query, NEIGHBOURS)
            )
            began = time.perf_counter()
            labels: NDArray[np.int64] = search(vector, count)
            times.append(1e6 * (time.perf_counter() - began))
            found.append(labels.tolist())
        return found, times

    return Searcher(name, "native", NEIGHBOURS + 1, run)


def build_hnswlib(vectors: Vectors, effort: int) -> Any:
    index = hnswlib.Index("ip", vectors.shape[1])
    index.init_index(len(vectors), M=LINKS, ef_construction=effort)
    index.add_items(vectors)
    return index


def of_hnswlib(index: Any, vectors: Vectors) -> Searcher:
    index.set_num_threads(1)
    return native(
        "hnswlib", vectors, index.set_ef, lambda query, count: index.knn_query(query, count)[0][0]
    )


def cached_hnswlib(catalog: Catalog) -> Searcher:
    vectors, path = catalog.vectors(), catalog.folder / "hnswlib.index"
    if not path.exists():
        build_hnswlib(vectors, EFFORT).save_index(str(path))
    index = hnswlib.Index("ip", vectors.shape[1])
    index.load_index(str(path))
    return of_hnswlib(index, vectors)


def cached_voyager(catalog: Catalog) -> Searcher:
    vectors, path = catalog.vectors(), catalog.folder / "voyager.index"
    settings: dict[str, int] = {}
    if not path.exists():
        built = voyager.Index(
            voyager.Space.Cosine, vectors.shape[1], M=LINKS, ef_construction=EFFORT
        )
        built.add_items(vectors, ids=list(range(len(vectors))))
        built.save(str(path))
    index = voyager.Index.load(str(path))

    def set_ef(ef: int) -> None:
        settings.update(query_ef=ef, num_threads=1)

    return native(
        "Voyager", vectors, set_ef, lambda query, count: index.query(query, count, **settings)[0]
    )


def cached_faiss(catalog: Catalog) -> Searcher:
    vectors, path = catalog.vectors(), catalog.folder / "faiss.index"
    if not path.exists():
        built = faiss.IndexHNSWFlat(vectors.shape[1], LINKS, faiss.METRIC_INNER_PRODUCT)
        built.hnsw.efConstruction = EFFORT
        built.add(vectors)
        faiss.write_index(built, str(path))
    index = faiss.read_index(str(path))

    def set_ef(ef: int) -> None:
        faiss.omp_set_num_threads(1)
        index.hnsw.efSearch = ef

    return native(
        "faiss HNSW", vectors, set_ef, lambda query, count: index.search(query[None], count)[1][0]
    )


def cached_usearch(catalog: Catalog, kind: str) -> Searcher:
    vectors, path = catalog.vectors(), catalog.folder / f"usearch-{kind}.index"
    index = USearch(
        ndim=vectors.shape[1], metric="cos", dtype=kind, connectivity=LINKS, expansion_add=EFFORT
    )
    if path.exists():
        index.load(str(path))
    else:
        index.add(np.arange(len(vectors)), vectors)
        index.save(str(path))

    def set_ef(ef: int) -> None:
        index.expansion_search = ef

    return native(
        f"USearch {kind}",
        vectors,
        set_ef,
        lambda query, count: index.search(query, count, threads=1).keys,
    )


def native_peers(catalog: Catalog) -> list[Searcher]:
    usearch = [cached_usearch(catalog, kind) for kind in ("f32", "i8")]
    return [cached_hnswlib(catalog), cached_voyager(catalog), cached_faiss(catalog), *usearch]


class JavaScript:
    """`bench/host.js`, which answers one line of JSON with another."""

    def __enter__(self) -> "JavaScript":
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(
            ["node", ROOT / "bench" / "host.js"], stdin=pipe, stdout=pipe, text=True
        )
        return self

    def __exit__(self, *_: object) -> None:
        self.process.communicate()

    def call(self, *call: object) -> Any:
        assert self.process.stdin and self.process.stdout
        print(json.dumps(call), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())

    def searchers(self, catalog: Catalog, with_peers: bool) -> list[Searcher]:
        kinds = {"songradio, Node": "ours", "songradio, Chromium": "ours"}
        kinds |= (
            {"hnswlib-wasm, Chromium": "wasm", "edgevec, Chromium": "wasm"} if with_peers else {}
        )
        self.call("open", str(catalog.folder), catalog.vectors("outside").shape[1], list(kinds))

        def searcher(name: str, kind: str) -> Searcher:
            def run(queries: list[Query], ef: int) -> tuple[list[list[int]], list[float]]:
                plain = [query if isinstance(query, int) else query.tolist() for query in queries]
                found, times = self.call("search", name, plain, ef)
                return found, times

            return Searcher(name, kind, 60 if kind == "ours" else NEIGHBOURS + 1, run)

        return [searcher(name, kind) for name, kind in kinds.items()]
