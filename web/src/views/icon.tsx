/** Icons, and the round buttons that show them. */
import type { JSX } from "preact";

/** SVG paths in a square of 24 units. */
const PATHS = {
  search: "M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM15.5 15.5 20 20",
  play: "M8 5v14l11-7z",
  pause: "M8 5v14M16 5v14",
  next: "M5 12h14M13 6l6 6-6 6",
  skip: "M6 6v12l9-6zM18 6v12",
  up:
    "M4 11h3v9H4z" +
    "M7 11l4-7c1.5 0 2.5 1 2.2 2.6L12.8 10H18a2 2 0 0 1 2 2.4l-1.2 6A2 2 0 0 1 16.8 20H7",
  down:
    "M4 13h3V4H4z" +
    "M7 13l4 7c1.5 0 2.5-1 2.2-2.6L12.8 14H18a2 2 0 0 0 2-2.4l-1.2-6A2 2 0 0 0 16.8 4H7",
  block: "M12 4a8 8 0 1 0 0 16 8 8 0 0 0 0-16zM6.4 6.4l11.2 11.2",
  link: "M10 14l4-4M11 7l1.5-1.5a4 4 0 0 1 6 6L17 13M13 17l-1.5 1.5a4 4 0 0 1-6-6L7 11",
  download: "M12 4v11M7 11l5 5 5-5M5 20h14",
  mix: "M3 7h4c4 0 6 10 10 10h4M3 17h4c4 0 6-10 10-10h4",
  folder: "M4 6h6l2 2h8v10H4z",
  theme: "M20 14.5A8 8 0 0 1 9.5 4 8 8 0 1 0 20 14.5z",
};

type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

interface IconButtonProps {
  icon: IconName;
  label: string;
  /** It is called without the event, so a function with optional parameters is safe here. */
  onClick: () => unknown;
  /** Given only for a button that toggles. */
  pressed?: boolean;
  /** The large button of its row. */
  main?: boolean;
}

export function IconButton({ icon, label, onClick, pressed, main }: IconButtonProps): JSX.Element {
  return (
    <button
      type="button"
      class={main ? "round main" : "round"}
      aria-label={label}
      title={label}
      aria-pressed={pressed}
      onClick={() => onClick()}
    >
      <Icon name={icon} />
    </button>
  );
}

interface PlayButtonProps {
  playing: boolean;
  onClick: () => unknown;
}

export function PlayButton({ playing, onClick }: PlayButtonProps): JSX.Element {
  return (
    <IconButton
      main
      icon={playing ? "pause" : "play"}
      label={playing ? "Pause" : "Play"}
      onClick={onClick}
    />
  );
}
