/** Line charts of the tempo and the energy along the queue. */
import type { JSX } from "preact";
import type { Track } from "songradio";
import type { Point } from "../projection";
import { linearScale } from "../scale";

const WIDTH = 520;
const HEIGHT = 52;
const MARGIN_X = 2;
const MARGIN_Y = 4;
/** How far a Bézier control point lies before its point, as a share of one track's width. */
const SMOOTHING = 0.45;

const FEATURES = {
  tempo: { label: "Tempo", format: (tempo: number): string => `${Math.round(tempo)} BPM` },
  energy: { label: "Energy", format: (energy: number): string => `${Math.round(energy * 100)}%` },
};

export function FeatureCharts({ tracks }: { tracks: Track[] }): JSX.Element {
  return (
    <>
      <FeatureChart tracks={tracks} feature="tempo" />
      <FeatureChart tracks={tracks} feature="energy" />
    </>
  );
}

interface ChartProps {
  tracks: Track[];
  feature: keyof typeof FEATURES;
}

/** Nothing is drawn unless two tracks have the feature. */
function FeatureChart({ tracks, feature }: ChartProps): JSX.Element | null {
  const samples = tracks.flatMap((track, index) => {
    const value = track[feature];
    return value === undefined ? [] : [{ index, value }];
  });
  if (samples.length < 2) return null;

  const values = samples.map(({ value }) => value);
  const xOf = linearScale([0, tracks.length - 1], MARGIN_X, WIDTH - MARGIN_X);
  const yOf = linearScale(values, HEIGHT - MARGIN_Y, MARGIN_Y);
  const points = samples.map(({ index, value }) => ({ x: xOf(index), y: yOf(value) }));
  const line = smoothPath(points, (WIDTH / tracks.length) * SMOOTHING);
  const area = `${line}V${HEIGHT}H${points[0]?.x}z`;

  const { label, format } = FEATURES[feature];
  const range = `${format(Math.min(...values))} to ${format(Math.max(...values))}`;
  return (
    <figure class={`curve ${feature}`}>
      <figcaption>
        <span>{label}</span> <span class="quiet">{range}</span>
      </figcaption>
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="img"
        aria-label={`The queue's ${feature}, from ${range}`}
      >
        <path class="fill" d={area} />
        <path d={line} />
      </svg>
    </figure>
  );
}

function smoothPath(points: Point[], controlOffset: number): string {
  const segments = points.map(({ x, y }, index) =>
    index === 0 ? `M${x} ${y}` : `S${x - controlOffset} ${y} ${x} ${y}`,
  );
  return segments.join("");
}
