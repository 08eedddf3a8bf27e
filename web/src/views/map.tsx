import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Radio, Track } from "songradio";
import { nameOf } from "../links";
import { type Point, planeOf, scaleOf } from "../projection";

const [WIDTH, HEIGHT, MARGIN] = [520, 280, 18];
const AROUND = 700;

interface Props {
  radio: Radio;
  /** The seed, and where a path leads. */
  ends: Track[];
  /** The current track first. */
  route: Track[];
}

/** The tracks around the seed, placed so that those which sound alike lie close. */
export function CatalogMap({ radio, ends, route }: Props): JSX.Element {
  const placed = (tracks: Track[]): [Track, Float32Array][] =>
    tracks.flatMap((track) => {
      const row = radio.row(track.id);
      const vector = row === undefined ? undefined : radio.vector(row);
      return vector?.length ? [[track, vector]] : [];
    });
  const centres = (placed(ends).length > 0 ? placed(ends) : placed(route).slice(0, 1)).map(
    ([track]) => track.id,
  );
  const [project, cloud] = useMemo(() => {
    const vectors = centres.flatMap((id) =>
      Array.from(radio.nearest(id, Math.round(AROUND / centres.length)).rows, (row) =>
        radio.vector(row),
      ),
    );
    const project = planeOf(vectors);
    return [project, vectors.map(project)] as const;
  }, [radio, centres.join()]);

  const marks = (tracks: Track[]): [Track, Point][] =>
    placed(tracks).map(([track, vector]) => [track, project(vector)]);
  const [stops, seeds] = [marks(route), marks(ends)];
  const all = [...cloud, ...[...stops, ...seeds].map(([, point]) => point)];
  const across = scaleOf(
    all.map(([x]) => x),
    MARGIN,
    WIDTH - MARGIN,
  );
  const down = scaleOf(
    all.map(([, y]) => y),
    MARGIN,
    HEIGHT - MARGIN,
  );
  const at = ([x, y]: Point): string => `${across(x).toFixed(1)} ${down(y).toFixed(1)}`;
  return (
    <svg
      class="map"
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      role="img"
      aria-label={`The route of the next ${stops.length} tracks among ${cloud.length} that sound like the seed`}
    >
      <path class="cloud" d={cloud.map((point) => `M${at(point)}h0`).join("")} />
      <polyline class="route" points={stops.map(([, point]) => at(point)).join(" ")} />
      {seeds.map(([track, point]) => (
        <circle key={track.id} class="seed" r={14} transform={`translate(${at(point)})`} />
      ))}
      {stops.map(([track, point]) => (
        <g
          key={track.id}
          class={track === route[0] ? "stop here" : "stop"}
          transform={`translate(${at(point)})`}
        >
          <title>{nameOf(track)}</title>
          <circle r={9} />
          <text dy="0.35em">{route.indexOf(track) || "♪"}</text>
        </g>
      ))}
    </svg>
  );
}
