import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { RadioTrack } from "songradio";
import { linkOut } from "../links";
import { Cover } from "../views/cover";
import { IconButton, PlayButton } from "../views/icon";
import { moveOn, reactionTo, toggleLike } from "./feed";
import { captions, length, playing, seconds, seek, toggle, trouble } from "./sound";

/** The engine's reasons are worded for songs. */
export function reasonFor({ reason }: RadioTrack): string {
  return reason.replace(/^Sounds like /, "Like ").replace(/^Popular now$/, "Recent");
}

function Captions({ timed }: { timed: boolean }): JSX.Element {
  const box = useRef<HTMLElement>(null);
  const begun = captions.value.filter(({ start }) => start <= seconds.value).length;
  const spoken = timed ? Math.max(0, begun - 1) : -1;
  useEffect(() => {
    const top = box.current?.querySelector("mark")?.offsetTop ?? 0;
    box.current?.scrollTo({ top: top - 60 });
  }, [spoken, captions.value]);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must be able to reach it
    <section
      class={timed ? "captions timed" : "captions"}
      aria-label="Captions"
      dir="auto"
      tabIndex={0}
      ref={box}
    >
      {captions.value.map(({ start, text, speaker }, at) => (
        <span key={`${at} ${start}`}>
          {speaker && speaker !== captions.value[at - 1]?.speaker && (
            <b class="speaker">{speaker}</b>
          )}
          {at === spoken ? <mark>{text}</mark> : text}{" "}
        </span>
      ))}
    </section>
  );
}

function Position(): JSX.Element {
  const left = `${Math.ceil(length.value - seconds.value)} s left`;
  return (
    <div class="timeline">
      <input
        type="range"
        aria-label="Position"
        aria-valuetext={left}
        max={length.value}
        value={seconds.value}
        onInput={({ currentTarget }) => seek(currentTarget.valueAsNumber)}
      />
      <span>{left}</span>
    </div>
  );
}

export function Card({ track }: { track: RadioTrack }): JSX.Element {
  const audible = track.audio_url !== undefined;
  return (
    <section class="card now" aria-label="This preview">
      <Cover track={track} />
      <div class="about" aria-live="polite">
        <p class="eyebrow">{reasonFor(track)}</p>
        <h2>{track.title}</h2>
        <p class="artist">{track.album}</p>
        {track.url && (
          <a class="quiet" href={linkOut(track)} target="_blank" rel="noopener noreferrer">
            The whole episode
          </a>
        )}
      </div>
      <div class="transport">
        {audible && <PlayButton playing={playing.value} onClick={toggle} />}
        <IconButton main={!audible} icon="next" label="Next preview" onClick={moveOn} />
        <IconButton icon="skip" label="Skip: less like this" onClick={() => moveOn("skipped")} />
        <IconButton
          icon="up"
          label="Thumbs up"
          pressed={reactionTo(track.id) === "liked"}
          onClick={toggleLike}
        />
        <IconButton icon="down" label="Thumbs down" onClick={() => moveOn("disliked")} />
      </div>
      {audible ? <Position /> : <p class="quiet">This episode came without audio.</p>}
      {trouble.value && <p role="alert">{trouble.value}</p>}
      {captions.value.length > 0 && <Captions timed={audible} />}
    </section>
  );
}
