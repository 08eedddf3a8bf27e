"""Mixes of real recordings, measured on the rendered sound."""

import itertools
import json
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

import librosa
import numpy as np
import soundfile
from catalogs import ROOT, SONGRADIO, WORK
from numpy.typing import NDArray
from recordings import FOLDER, Charted, charted
from scipy.signal import correlate

RATE = 44_100
SCRATCH = WORK / "mixing"
Sound = NDArray[np.float64]


def lines(*arguments: str | Path) -> list[dict[str, Any]]:
    done = subprocess.run([SONGRADIO, *arguments, "--json"], check=True, capture_output=True)
    return [json.loads(line) for line in done.stdout.splitlines()]


def mix(music: Path, seed: str, minutes: float) -> list[dict[str, Any]]:
    subprocess.run(
        [SONGRADIO, "build", music, "--out", SCRATCH / "bundle"], check=True, capture_output=True
    )
    return lines(
        "mix",
        "--bundle",
        SCRATCH / "bundle",
        "--seed",
        seed,
        "--minutes",
        str(minutes),
        "--out",
        SCRATCH / "mix.wav",
    )


def lag(sound: Sound, tempo: float) -> float:
    """How late a recording is on its chart: where its spectrum above the bass rises most, within 50
    ms of the beats.
    """
    spectra = np.abs(librosa.stft(sound.astype(np.float32), n_fft=512, hop_length=128))[2:]
    onsets = np.maximum(0, spectra[:, 2:] - spectra[:, :-2]).sum(axis=0)
    times = (np.arange(len(onsets)) + 1) * 128 / RATE
    beats, lags = np.arange(0, times[-1], 60 / tempo), np.arange(-0.05, 0.051, 0.001)
    return float(lags[np.argmax([np.interp(beats + late, times, onsets).sum() for late in lags])])


def beats_in(rendered: Sound, source: Sound, beats: Sound, expected: Sound) -> Sound:
    """Finds each beat's waveform, without its bass, within 60 ms of where it is expected."""

    def find(beat: float, near: float) -> float:
        start = round((near - 0.06) * RATE)
        attack = np.diff(source[round(beat * RATE) :][:1024])
        around = np.diff(rendered[start:][: round(0.12 * RATE) + 1024])
        power = np.convolve(around**2, np.ones(len(attack)), "valid")
        return (
            float(start + np.argmax(correlate(around, attack, "valid") / np.sqrt(power + 1e-12)))
            / RATE
        )

    return np.array([find(beat, near) for beat, near in zip(beats, expected, strict=True)])


def overlap(
    songs: tuple[Charted, Charted], sounds: list[Sound], lags: list[float]
) -> list[float] | None:
    """With one song on each side, so that they can be taken apart: how far each beat is from the
    other's, in ms.
    """
    pair = SCRATCH / "pair"
    pair.mkdir(exist_ok=True)
    for side, sound in enumerate(sounds):
        soundfile.write(pair / f"{side}.wav", np.outer(sound, np.eye(2)[side]), RATE)
    entrance = mix(pair, "0.wav", len(sounds[0]) / RATE / 60 + 0.5)[1]
    if entrance["transition"] != "matched":
        return None
    start, length, rendered = (
        entrance["start"],
        entrance["overlap"],
        soundfile.read(SCRATCH / "mix.wav")[0],
    )
    found = []
    for side, song in enumerate(songs):
        speed = entrance["tempo"] / song.tempo / 2 ** round(np.log2(entrance["tempo"] / song.tempo))
        begins = (
            entrance["from"]
            if side
            else lines("analyze", pair / "0.wav")[0]["mix_out"] - length * speed
        )
        beats = np.arange(lags[side], len(sounds[side]) / RATE, 60 / song.tempo)
        beats = beats[(beats > begins + 0.2) & (beats < begins + length * speed - 0.2)]
        found.append(
            beats_in(rendered[:, side], sounds[side], beats, start + (beats - begins) / speed)
        )
    fewer, more = sorted(found, key=len)
    inner = fewer[(fewer > more[0] - 0.1) & (fewer < more[-1] + 0.1)]
    return [float(1000 * np.abs(more - beat).min()) for beat in inner]


def loudness(start: float, end: float) -> float:
    command = [
        "ffmpeg",
        "-ss",
        str(start),
        "-to",
        str(end),
        "-i",
        str(SCRATCH / "mix.wav"),
        "-af",
        "ebur128=framelog=verbose",
    ]
    said = subprocess.run(
        [*command, "-f", "null", "-"], check=True, capture_output=True, text=True
    ).stderr
    return float(re.findall(r"I: +(\S+) LUFS", said)[-1])


def run() -> dict[str, Any]:
    SCRATCH.mkdir(exist_ok=True)
    songs, overlaps = charted(), {}
    sounds = [soundfile.read(song.path)[0].mean(axis=1) for song in songs]
    lags = [lag(sound, song.tempo) for sound, song in zip(sounds, songs, strict=True)]
    for a, b in itertools.permutations(range(len(songs)), 2):
        octaves = np.log2(songs[a].tempo / songs[b].tempo)
        if abs(octaves - round(octaves)) < 0.14:
            name = f"{songs[a].path.stem} into {songs[b].path.stem}"
            overlaps[name] = overlap(
                (songs[a], songs[b]), [sounds[a], sounds[b]], [lags[a], lags[b]]
            )
            print(name, overlaps[name] and f"{max(overlaps[name] or []):.0f} ms", flush=True)

    entrances = mix(FOLDER, "noiz2sa/stg1.ogg", 90)
    levels = [
        loudness(one["start"] + one["overlap"], after["start"])
        for one, after in itertools.pairwise(entrances)
    ]
    peak = max(
        float(np.abs(block).max()) for block in soundfile.blocks(SCRATCH / "mix.wav", 1 << 20)
    )
    shutil.rmtree(SCRATCH)
    return {
        "overlaps": overlaps,
        "lags": lags,
        "transitions": [entrance["transition"] for entrance in entrances[1:]],
        "widest_step": float(np.abs(np.diff(levels)).max()),
        "peak": peak,
        "wasm": json.loads(
            subprocess.check_output(
                ["node", ROOT / "bench" / "render.js", *sorted(FOLDER.glob("titanion/*.ogg"))[:2]]
            )
        ),
    }
