"""Fills the marked blocks of docs/benchmarks.md.

A block whose part has not been run stays as it is.
"""

import os
import platform
import re
import subprocess
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import serving_report
import sound_report
from catalogs import ROOT
from tables import Results, table

PAGE = ROOT / "docs" / "benchmarks.md"


def lead(results: Results, search: str, ours: str, peers: str) -> float:
    rows = results["search"]["searches"][search]
    own = next(row["p50"] for row in rows if row["name"] == f"songradio, {ours}")
    return float(
        min(row["p50"] for row in rows if row["kind"] == peers and row["recall"] >= 0.95) / own
    )


def goals(results: Results) -> str:
    def row(
        name: str, value: float, unit: str, must: float, aim: float, digits: int = 1
    ) -> list[str]:
        reached = [value >= bar if aim > must else value <= bar for bar in (must, aim)]
        verdict = "aim met" if reached[1] else "goal met" if reached[0] else "**missed**"
        return [name, f"{value:,.{digits}f}{unit}", f"{must:,g}{unit}", f"{aim:,g}{unit}", verdict]

    engine, build, searches = (
        results["engine"],
        results["search"]["build"],
        results["search"]["searches"],
    )
    times, opening = engine["playlists"], engine["opening"]
    rows = [
        row(
            f"Speed over the fastest native peer: {name}",
            lead(results, name, "Node", "native"),
            "×",
            2.5,
            4,
            2,
        )
        for name in searches
    ]
    rows += [
        row(
            f"Speed over the fastest wasm peer: {name}",
            lead(results, name, "Chromium", "wasm"),
            "×",
            7,
            12,
        )
        for name in searches
        if name.startswith("glove")
    ]
    rows += [
        row(
            "A personal playlist's time over hnswlib's one search",
            times["100000"][0] / times["hnswlib"][0],
            "×",
            1.5,
            0.75,
        ),
        row(
            "Peak wasm memory with 250,000 hot tracks", opening["memoryBytes"] / 1e6, " MB", 96, 48
        ),
        row("Engine and JavaScript, gzipped", sum(engine["size"]) / 1e3, " KB", 150, 60),
        row(
            "Opening a hot set, over copying it",
            float(np.median(opening["open"]) / np.median(opening["copy"])),
            "×",
            5,
            2,
        ),
        row(
            "Playlist time at 10× the tracks",
            times["250000"][0] / times["25000"][0],
            "×",
            1.6,
            1.2,
            2,
        ),
        row("Build time over hnswlib's", build["ours"] / build["theirs"], "×", 3, 1, 2),
    ]
    if "download" in engine:
        worst = (max(engine["download"]) + sum(engine["size"])) / 1e3
        rows.append(
            row("Download before a first playlist, worst of 21 seeds", worst, " KB", 1500, 300, 0)
        )
    return table(["Measure", "Measured", "Goal", "Aim", "Verdict"], rows)


def plot(searches: Results) -> None:
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "songradio"})
    figure, axes = plt.subplots(3, 2, figsize=(11, 11), layout="constrained")
    colours = {row["name"]: f"C{at}" for at, row in enumerate(next(iter(searches.values())))}
    for (title, rows), panel in zip(searches.items(), axes.flat, strict=True):
        for row in rows:
            recalls, times = zip(*(point for point in row["curve"] if point[0] > 0.85), strict=True)
            panel.plot(
                times,
                recalls,
                ".-",
                color=colours[row["name"]],
                label=row["name"],
                linewidth=2.5 if row["kind"] == "ours" else 1,
            )
        panel.axhline(0.95, color="grey", linestyle=":")
        panel.set(title=title, xscale="log", xlabel="median µs", ylabel="recall@500")
    figure.legend(
        *axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False
    )
    figure.savefig(PAGE.with_name("recall.png"), dpi=80)


def search(results: Results) -> str:
    searches = results["search"]["searches"]
    plot(searches)

    def cell(rows: list[Results], name: str) -> str:
        found = [
            f"{row['p50']:,.0f} / {row['p99']:,.0f} ({row['recall']:.3f})"
            for row in rows
            if row["name"] == name
        ]
        return found[0] if found else "not run"

    names = [row["name"] for row in next(iter(searches.values()))]
    return table(
        ["µs, p50 / p99 (recall)", *searches],
        ([name, *(cell(rows, name) for rows in searches.values())] for name in names),
    )


def build(results: Results) -> str:
    built = results["search"]["build"]
    rows = [
        ["`songradio build`, from reading to writing", "ours", "our_recall"],
        [f"hnswlib, ef_construction {built['effort']}", "theirs", "their_recall"],
    ]
    return table(
        ["GloVe-100k, all cores", "Seconds", "Recall at ef 500"],
        ([name, f"{built[time]:.1f}", f"{built[recall]:.3f}"] for name, time, recall in rows),
    )


def playlists(results: Results) -> str:
    names = {"hnswlib": "hnswlib's search for 500, at 100,000 tracks"}
    rows = (
        [
            names.get(name) or f"A playlist at {int(name):,} tracks",
            *(f"{time:,.0f}" for time in times),
        ]
        for name, times in results["engine"]["playlists"].items()
    )
    return table(["µs", "p50", "p99"], rows)


def training(results: Results) -> str:
    rows = (
        [
            name,
            str(own["factors"]),
            *(f"{own[who][0]:.4f}" for who in ("ours", "implicit")),
            *(f"{own[who][1]:.2f}" for who in ("ours", "implicit")),
        ]
        for name, own in results["training"].items()
    )
    return table(
        ["Listens", "Factors", "Our NDCG@50", "implicit's", "Our seconds", "implicit's"], rows
    )


def machine(_: Results) -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    node = subprocess.check_output(["node", "--version"], text=True).strip()
    peers = ", ".join(
        f"{name} {version(name)}"
        for name in ("hnswlib", "voyager", "faiss-cpu", "usearch", "implicit", "librosa")
    )
    processor = model[1] if model else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}. Node {node}; {peers}."


BLOCKS: dict[str, tuple[list[str], Callable[[Results], str]]] = {
    "machine": ([], machine),
    "goals": (["search", "engine"], goals),
    "search": (["search"], search),
    "build": (["search"], build),
    "playlists": (["engine"], playlists),
    "training": (["training"], training),
    "hot-sets": (["hot-sets"], serving_report.hot_sets),
    "worker": (["worker"], serving_report.worker),
    "shards": (["shards"], serving_report.shards),
    "freshness": (["freshness"], serving_report.freshness),
    "analysis": (["analysis"], sound_report.analysis),
    "mixing": (["mixing"], sound_report.mixing),
    "station": (["station"], sound_report.station),
}


def write(results: Results) -> None:
    page = PAGE.read_text()
    for name, (parts, render) in BLOCKS.items():
        if all(part in results for part in parts):
            text = render(results)
            print(f"\n{text}")
            before, rest = page.split(f"<!-- {name} -->")
            page = f"{before}<!-- {name} -->\n{text}\n{rest[rest.index('<!-- end -->') :]}"
    PAGE.write_text(page)
