import type { JSX } from "preact";
import type { RadioTrack } from "songradio";
import { radio } from "../catalog";
import { audioOf, linkOut } from "../links";
import { pause, play, seek, switchMixing } from "../sound";
import { mixing, playing, position } from "../sound/state";
import { block, dislike, like, liked, next, skip } from "../station";
import { Blend } from "./blend";
import { Cover } from "./cover";
import { IconButton, PlayButton } from "./icon";

const KEYS = ["C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B"];

function clock(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${`${Math.floor(seconds % 60)}`.padStart(2, "0")}`;
}

function Timeline(): JSX.Element {
  const { seconds, length } = position.value;
  return (
    <div class="timeline">
      <span>{clock(seconds)}</span>
      <input
        type="range"
        aria-label="Position"
        aria-valuetext={clock(seconds)}
        max={length}
        value={seconds}
        onInput={(event) => seek(event.currentTarget.valueAsNumber)}
      />
      <span>{clock(length)}</span>
      <IconButton
        icon="mix"
        label="Beat-matched mixing"
        pressed={mixing.value}
        onClick={switchMixing}
      />
    </div>
  );
}

function NoAudio({ track }: { track: RadioTrack }): JSX.Element {
  if (radio.value?.catalog.synthetic)
    return <p class="quiet">This song is made up, so there is nothing to hear.</p>;
  return (
    <p class="quiet">
      This catalog has no audio for this track.{" "}
      <a href={linkOut(track)} target="_blank" rel="noopener noreferrer">
        Listen elsewhere
      </a>
    </p>
  );
}

export function NowPlaying({ track }: { track: RadioTrack }): JSX.Element {
  const audible = audioOf(track) !== undefined;
  const key =
    track.key === undefined
      ? undefined
      : `${KEYS[track.key]} ${["minor", "major"][track.mode ?? 2] ?? ""}`;
  const facts = [
    track.genres[0],
    track.year,
    track.tempo && `${Math.round(track.tempo)} BPM`,
    key,
    track.explicit && "Explicit",
  ];
  return (
    <section class="card now" aria-label="Now playing">
      <Cover track={track} />
      <div class="about" aria-live="polite">
        <p class="eyebrow">{track.reason}</p>
        <h2>{track.title}</h2>
        <p class="artist">{track.artist}</p>
        <p class="quiet">{facts.filter(Boolean).join(" · ")}</p>
      </div>
      <div class="transport">
        {audible && <PlayButton playing={playing.value} onClick={playing.value ? pause : play} />}
        <IconButton main={!audible} icon="next" label="Next track" onClick={next} />
        <IconButton icon="skip" label="Skip: less like this" onClick={skip} />
        <IconButton
          icon="up"
          label="Thumbs up"
          pressed={liked.value.includes(track.id)}
          onClick={like}
        />
        <IconButton icon="down" label="Thumbs down" onClick={dislike} />
        {track.artist && (
          <IconButton icon="block" label={`Block ${track.artists[0]}`} onClick={block} />
        )}
      </div>
      {audible ? <Timeline /> : <NoAudio track={track} />}
      <Blend />
    </section>
  );
}
