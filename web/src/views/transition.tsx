/** The two tracks of the transition under way, one above the other, with their beats. */
import type { JSX } from "preact";
import type { Lane, Transition } from "songradio/mix";
import { activeTransition } from "../audio/state";
import type { Scale } from "../scale";

const WIDTH = 400;
const LANE_HEIGHT = 44;
const HEIGHT = 2 * LANE_HEIGHT;
/** The loudest level reaches this share of a lane's height, on each side of its middle. */
const PEAK = 0.45;

export function TransitionChart(): JSX.Element | null {
  if (!activeTransition.value) return null;
  const { transition, time } = activeTransition.value;
  const [outgoing, incoming] = transition.lanes;
  const [shownFrom, shownTo] = transition.shown;
  const xOf: Scale = (seconds) => (WIDTH * (seconds - shownFrom)) / (shownTo - shownFrom);
  return (
    <figure class="blend">
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="img"
        aria-label="The two tracks' waveforms and beats"
      >
        <Waveform name="outgoing" lane={outgoing} xOf={xOf} top={0} />
        <Waveform name="incoming" lane={incoming} xOf={xOf} top={LANE_HEIGHT} />
        <path class="unheard" d={unheardPath(transition, xOf)} />
        <path class="needle" d={`M${xOf(time)} 0v${HEIGHT}`} />
      </svg>
      <figcaption class="quiet">{caption(transition)}</figcaption>
    </figure>
  );
}

interface WaveformProps {
  name: "outgoing" | "incoming";
  lane: Lane;
  xOf: Scale;
  top: number;
}

function Waveform({ name, lane, xOf, top }: WaveformProps): JSX.Element {
  const middle = top + LANE_HEIGHT / 2;
  const edge = (direction: 1 | -1): string[] =>
    lane.levels.map((level, index) => {
      const x = (index * WIDTH) / lane.levels.length;
      const y = middle + direction * level * PEAK * LANE_HEIGHT;
      return `${x},${y}`;
    });
  const outline = [...edge(-1), ...edge(1).reverse()];
  const verticalLines = (times: number[]): string =>
    times.map((time) => `M${xOf(time)} ${top}v${LANE_HEIGHT}`).join("");
  return (
    <g class={name}>
      <polygon points={outline.join(" ")} />
      <path class="beats" d={verticalLines(lane.beats)} />
      <path class="downbeats" d={verticalLines(lane.downbeats)} />
    </g>
  );
}

/** Two rectangles, over the outgoing track after the overlap and the incoming one before it. */
function unheardPath({ overlap: [start, end] }: Transition, xOf: Scale): string {
  const afterOverlap = `M${xOf(end)} 0H${WIDTH}v${LANE_HEIGHT}H${xOf(end)}z`;
  const beforeOverlap = `M0 ${LANE_HEIGHT}H${xOf(start)}v${LANE_HEIGHT}H0z`;
  return afterOverlap + beforeOverlap;
}

function caption({ kind, bars, tempo, overlap: [start, end] }: Transition): string {
  if (kind === "matched") return `Beat-matched over ${bars} bars at ${Math.round(tempo ?? 0)} BPM`;
  return `A plain fade of ${(end - start).toFixed(1)} s`;
}
