"""Measures previews against titles that they were not shown, and times them.

`scripts/bench-previews.sh` runs it.
"""

import argparse
import importlib
import json
import random
import re
import resource
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median

import numpy as np
from catalogs import SONGRADIO, WORK, Vectors, unit

RANDOM_MINUTES = 40
SECONDS_BETWEEN_ARRIVALS = 10
SMALL_WORDS = {"a", "an", "and", "be", "for", "in", "of", "on", "the", "to", "with"}
CUE = re.compile(r"^([\d:.]+) --> ([\d:.]+).*\n((?:.+\n?)+)", re.MULTILINE)


@dataclass
class Episode:
    """A WebVTT file that is named after its title, as in `12-how-bees-dance.vtt`."""

    path: Path

    def __post_init__(self) -> None:
        def seconds(clock: str) -> float:
            return float(
                sum(float(part) * 60**at for at, part in enumerate(reversed(clock.split(":"))))
            )

        self.title = re.sub(r"^\d+-", "", self.path.stem).replace("-", " ")
        self.cues = [
            (seconds(a), seconds(b), text.strip())
            for a, b, text in CUE.findall(self.path.read_text())
        ]
        self.length = self.cues[-1][1]

    def minute(self, start: float) -> str:
        return " ".join(
            text for first, last, text in self.cues if start <= (first + last) / 2 < start + 60
        )


def judge(model: Path, vocabulary: Path) -> Callable[[str], Vectors]:
    """Embeds with a model other than the main path's, so that the main path does not mark its own
    work.
    """
    onnxruntime, tokenizers = map(importlib.import_module, ["onnxruntime", "tokenizers"])
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(model, options)
    tokenizer = tokenizers.Tokenizer.from_file(str(vocabulary))
    tokenizer.no_padding()
    tokenizer.enable_truncation(512)

    def embed(text: str) -> Vectors:
        ids = np.array([tokenizer.encode(text).ids])
        # Its last output is the mean over the tokens.
        return unit(session.run(None, {"input_ids": ids, "attention_mask": np.ones_like(ids)})[-1])

    return embed


def title_words_said(title: str, text: str) -> float:
    def stems(text: str) -> set[str]:
        return {
            word.removesuffix("s")[:6]
            for word in re.findall(r"\w+", text.lower())
            if word not in SMALL_WORDS
        }

    return len(stems(title) & stems(text)) / len(stems(title))


def preview(episode: Episode, method: str, flags: list[str]) -> tuple[str, float]:
    """Its text, and the CPU seconds for an hour.

    It comes through a pipe, so even the file's name is not shown.
    """

    def cpu() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = cpu()
    command = [str(SONGRADIO), "preview", "/dev/stdin", "--json", *flags]
    made = json.loads(
        subprocess.run(
            command, input=episode.path.read_bytes(), capture_output=True, check=True
        ).stdout
    )
    if made["method"] != method:
        raise SystemExit(f"{episode.path}: {made['warnings']}")
    (WORK / "previews" / f"{episode.path.stem}.{method}.json").write_text(json.dumps(made))
    return made["text"], (cpu() - before) * 3600 / episode.length


def choice(
    episodes: list[Episode], paths: dict[str, list[str]], embed: Callable[[str], Vectors]
) -> None:
    texts: dict[str, list[list[str]]] = {}
    for method, flags in paths.items():
        made, seconds = zip(*(preview(episode, method, flags) for episode in episodes), strict=True)
        texts[method] = [[text] for text in made]
        print(
            f"{method}: {median(seconds):.3f} CPU seconds for an hour,"
            f" and at most {max(seconds):.3f}",
            flush=True,
        )
    chance = random.Random(1)
    texts["first minute"] = [[episode.minute(0)] for episode in episodes]
    texts["random minute"] = [
        [episode.minute(chance.uniform(0, episode.length - 60)) for _ in range(RANDOM_MINUTES)]
        for episode in episodes
    ]
    measures: dict[str, Callable[[str, str], float]] = {
        "Cosine with the title": lambda title, text: float((embed(title) * embed(text)).sum()),
        "Share of the title's words said": title_words_said,
    }
    for name, measure in measures.items():
        scores = {
            kind: np.array(
                [
                    mean(measure(it.title, text) for text in own)
                    for it, own in zip(episodes, lists, strict=True)
                ]
            )
            for kind, lists in texts.items()
        }
        print(
            f"{name}: "
            + ", ".join(f"{kind} {values.mean():.3f}" for kind, values in scores.items())
        )
        for method in paths:
            for baseline in ["first minute", "random minute"]:
                lead = scores[method] - scores[baseline]
                error = lead.std(ddof=1) / len(lead) ** 0.5
                print(
                    f"  {method} over the {baseline}: {lead.mean():+.3f} ± {error:.3f},"
                    f" ahead in {(lead > 0).sum()}"
                )


def watching(episodes: list[Episode], flags: list[str]) -> list[float]:
    """The seconds from copying each episode in to its line in the log."""
    with tempfile.TemporaryDirectory() as inbox, tempfile.TemporaryDirectory() as out:
        watcher = subprocess.Popen([SONGRADIO, "preview", inbox, "--out", out, "--watch", *flags])
        try:
            arrived = {}
            for episode in episodes:
                time.sleep(SECONDS_BETWEEN_ARRIVALS)
                arrived[str(Path(inbox) / episode.path.name)] = time.time()
                shutil.copy(episode.path, inbox)
            while (log := (Path(out) / "log.jsonl").read_text()).count("\n") < len(episodes):
                if watcher.poll() is not None:
                    raise SystemExit("the watcher stopped")
                time.sleep(0.2)
        finally:
            watcher.kill()
    return [line["time"] - arrived[line["episode"]] for line in map(json.loads, log.splitlines())]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "episodes", type=Path, help="a folder of WebVTT files, each named after its title"
    )
    parser.add_argument("--model", type=Path, required=True)
    parser.add_argument("--judge", type=Path, required=True)
    parser.add_argument("--only", choices=["choice", "watching"])
    arguments = parser.parse_args()
    episodes = [Episode(path) for path in sorted(arguments.episodes.glob("*.vtt"))]
    if len(episodes) < 2:
        parser.error(f"{arguments.episodes} holds fewer than two .vtt files")
    (WORK / "previews").mkdir(parents=True, exist_ok=True)
    paths = {"light": [], "main": ["--model", str(arguments.model)]}
    if arguments.only != "watching":
        choice(episodes, paths, judge(arguments.judge, arguments.model / "tokenizer.json"))
    if arguments.only != "choice":
        waits = watching(episodes, paths["main"])
        print(
            f"From arrival to preview on the main path: {median(waits):.1f} s,"
            f" and at most {max(waits):.1f}"
        )


if __name__ == "__main__":
    main()
