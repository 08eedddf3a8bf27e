import type { JSX } from "preact";
import type { Track } from "songradio";
import { imageOf } from "../links";

function hash(text: string): number {
  return (
    [...text].reduce(
      (sum, letter) => Math.imul(sum ^ letter.charCodeAt(0), 16777619),
      2166136261,
    ) >>> 0
  );
}

/** The track's picture, over a pattern that its album's tracks share. */
export function Cover({ track }: { track: Track }): JSX.Element {
  const seed = hash(`${track.artists[0]} ${track.album ?? track.title}`);
  const style = {
    "--hue": seed % 360,
    "--x": `${(seed >> 9) & 127}%`,
    "--y": `${(seed >> 17) & 127}%`,
  };
  const image = imageOf(track);
  return (
    <span class="cover" style={style}>
      {image && (
        <img
          key={image}
          src={image}
          alt=""
          loading="lazy"
          onError={(event) => event.currentTarget.toggleAttribute("hidden", true)}
        />
      )}
    </span>
  );
}

export function TrackName({ track }: { track: Track }): JSX.Element {
  return (
    <span class="name">
      <bdi class="title">{track.title}</bdi>
      <bdi class="artist">{track.artist}</bdi>
    </span>
  );
}
