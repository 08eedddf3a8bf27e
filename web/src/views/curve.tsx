import type { JSX } from "preact";
import type { Track } from "songradio";
import { scaleOf } from "../projection";

const [WIDTH, HEIGHT] = [520, 52];

function Line({
  tracks,
  feature,
  write,
}: {
  tracks: Track[];
  feature: "tempo" | "energy";
  write: (value: number) => string;
}): JSX.Element | null {
  const known = tracks.flatMap((track, at) =>
    track[feature] === undefined ? [] : [{ at, value: track[feature] }],
  );
  if (known.length < 2) return null;
  const values = known.map(({ value }) => value);
  const [across, up] = [
    scaleOf([0, tracks.length - 1], 2, WIDTH - 2),
    scaleOf(values, HEIGHT - 4, 4),
  ];
  const step = (WIDTH / tracks.length) * 0.45;
  const points = known.map(({ at, value }) => [across(at), up(value)] as const);
  const path = points
    .map(([x, y], at) => (at === 0 ? `M${x} ${y}` : `S${x - step} ${y} ${x} ${y}`))
    .join("");
  const range = `${write(Math.min(...values))} to ${write(Math.max(...values))}`;
  return (
    <figure class={`curve ${feature}`}>
      <figcaption>
        <span>{feature === "tempo" ? "Tempo" : "Energy"}</span> <span class="quiet">{range}</span>
      </figcaption>
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="img"
        aria-label={`The queue's ${feature}, from ${range}`}
      >
        <path class="fill" d={`${path}V${HEIGHT}H${points[0]?.[0]}z`} />
        <path d={path} />
      </svg>
    </figure>
  );
}

export function Curves({ tracks }: { tracks: Track[] }): JSX.Element {
  return (
    <>
      <Line tracks={tracks} feature="tempo" write={(tempo) => `${Math.round(tempo)} BPM`} />
      <Line tracks={tracks} feature="energy" write={(energy) => `${Math.round(energy * 100)}%`} />
    </>
  );
}
