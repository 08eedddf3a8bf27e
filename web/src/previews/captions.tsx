/** The words of the current preview. */
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { captions, position } from "./playback";

/** The room above the caption that is being spoken, in pixels. */
const SCROLL_MARGIN = 60;

/** If they are `timed`, the caption that is being spoken is marked, and kept in view. */
export function Captions({ timed }: { timed: boolean }): JSX.Element {
  const box = useRef<HTMLElement>(null);
  const all = captions.value;
  const begun = all.filter(({ start }) => start <= position.value).length;
  const spokenIndex = timed ? Math.max(0, begun - 1) : undefined;
  useEffect(() => {
    const top = box.current?.querySelector("mark")?.offsetTop ?? 0;
    box.current?.scrollTo({ top: top - SCROLL_MARGIN });
  }, [spokenIndex, all]);

  const classes = timed ? "captions timed" : "captions";
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
    <section class={classes} aria-label="Captions" dir="auto" tabIndex={0} ref={box}>
      {all.map(({ start, text, speaker }, index) => {
        const isNewSpeaker = speaker && speaker !== all[index - 1]?.speaker;
        return (
          <span key={`${index} ${start}`}>
            {isNewSpeaker && <b class="speaker">{speaker}</b>}
            {index === spokenIndex ? <mark>{text}</mark> : text}{" "}
          </span>
        );
      })}
    </section>
  );
}
