import type { JSX } from "preact";
import type { Lane, Transition } from "songradio/mix";
import { blend } from "../sound/state";

const [WIDTH, LANE] = [400, 44];

function Wave({
  lane,
  x,
  top,
}: {
  lane: Lane;
  x: (time: number) => number;
  top: number;
}): JSX.Element {
  const edge = (side: number): string[] =>
    lane.levels.map(
      (level, at) =>
        `${(at * WIDTH) / lane.levels.length},${top + LANE / 2 + side * level * 0.45 * LANE}`,
    );
  const lines = (times: number[]): string =>
    times.map((time) => `M${x(time)} ${top}v${LANE}`).join("");
  return (
    <g class={top === 0 ? "outgoing" : "incoming"}>
      <polygon points={[...edge(-1), ...edge(1).reverse()].join(" ")} />
      <path class="beats" d={lines(lane.beats)} />
      <path class="downbeats" d={lines(lane.downbeats)} />
    </g>
  );
}

function caption({ kind, bars, tempo, overlap }: Transition): string {
  if (kind === "matched") return `Beat-matched over ${bars} bars at ${Math.round(tempo ?? 0)} BPM`;
  return `A plain fade of ${(overlap[1] - overlap[0]).toFixed(1)} s`;
}

/** The two tracks of the transition under way, one above the other, with their beats. */
export function Blend(): JSX.Element | null {
  if (!blend.value) return null;
  const { transition, time } = blend.value;
  const { shown, overlap, lanes } = transition;
  const x = (when: number): number => (WIDTH * (when - shown[0])) / (shown[1] - shown[0]);
  return (
    <figure class="blend">
      <svg
        viewBox={`0 0 ${WIDTH} ${2 * LANE}`}
        role="img"
        aria-label="The two tracks' waveforms and beats"
      >
        <Wave lane={lanes[0]} x={x} top={0} />
        <Wave lane={lanes[1]} x={x} top={LANE} />
        <path
          class="unheard"
          d={`M${x(overlap[1])} 0H${WIDTH}v${LANE}H${x(overlap[1])}zM0 ${LANE}H${x(overlap[0])}v${LANE}H0z`}
        />
        <path class="needle" d={`M${x(time)} 0v${2 * LANE}`} />
      </svg>
      <figcaption class="quiet">{caption(transition)}</figcaption>
    </figure>
  );
}
