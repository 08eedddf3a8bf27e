/** The controls for what may play: genres, folders, unheard songs and the season. */
import type { JSX } from "preact";
import { useEffect, useId, useState } from "preact/hooks";
import type { Track } from "songradio";
import { radio } from "../catalog";
import { changeLimits } from "../player/actions";
import { type LimitList, limits } from "../player/limits";
import { currentTrack, queue } from "../player/state";

const LIST_LABELS: Record<LimitList, string> = {
  onlyGenres: "Only",
  blockedGenres: "Never",
  onlyFolders: "Only folder",
  blockedFolders: "Never folder",
};
const LISTS = Object.keys(LIST_LABELS) as LimitList[];

export function LimitControls({ open }: { open?: boolean }): JSX.Element {
  const [genres, setGenres] = useState<string[]>([]);
  const catalog = radio.value;
  const { unheard, anySeason, ...lists } = limits.value;
  const count = Object.values(lists).flat().length + Number(unheard);
  const folders = foldersOf([currentTrack.value ?? [], queue.value].flat());
  const [isOpen, setOpen] = useState(open ?? false);
  useEffect(() => {
    // These are suggestions. If they fail, a genre can still be typed.
    if (isOpen) Promise.allSettled([catalog?.genres().then(setGenres)]);
  }, [catalog, isOpen]);

  return (
    <details class="limits" open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>What may play{count > 0 && ` (${count})`}</summary>
      <Switch name="unheard" label="Only songs that I have not heard" />
      <Switch name="anySeason" label="Christmas music all year" />
      {genres.length > 0 && (
        <NameForm kind="genre" names={genres} only="onlyGenres" never="blockedGenres" />
      )}
      {folders.length > 0 && (
        <NameForm kind="folder" names={folders} only="onlyFolders" never="blockedFolders" />
      )}
      <ul class="chips" aria-label="Limits">
        {LISTS.flatMap((list) =>
          lists[list].map((name) => <Limit key={`${list} ${name}`} list={list} name={name} />),
        )}
      </ul>
    </details>
  );
}

function Switch({ name, label }: { name: "unheard" | "anySeason"; label: string }): JSX.Element {
  return (
    <label>
      <input
        type="checkbox"
        checked={limits.value[name]}
        onChange={(event) => changeLimits({ [name]: event.currentTarget.checked })}
      />
      {label}
    </label>
  );
}

interface NameFormProps {
  kind: string;
  /** Suggestions. */
  names: string[];
  only: LimitList;
  never: LimitList;
}

function NameForm({ kind, names, only, never }: NameFormProps): JSX.Element {
  const [text, setText] = useState("");
  const suggestions = useId();
  const name = text.trim();
  const addTo = (list: LimitList, opposite: LimitList): void => {
    setText("");
    changeLimits({ [list]: [...without(list, name), name], [opposite]: without(opposite, name) });
  };
  return (
    <div class="name-form">
      <input
        aria-label={`A ${kind}`}
        placeholder={`A ${kind}`}
        list={suggestions}
        maxLength={200}
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
      <datalist id={suggestions}>
        {names.map((suggestion) => (
          <option key={suggestion} value={suggestion} />
        ))}
      </datalist>
      <button
        type="button"
        class="pill"
        aria-label={`Only this ${kind}`}
        disabled={!name}
        onClick={() => addTo(only, never)}
      >
        Only
      </button>
      <button
        type="button"
        class="pill"
        aria-label={`Never this ${kind}`}
        disabled={!name}
        onClick={() => addTo(never, only)}
      >
        Never
      </button>
    </div>
  );
}

function Limit({ list, name }: { list: LimitList; name: string }): JSX.Element {
  const text = `${LIST_LABELS[list]}: ${name}`;
  return (
    <li>
      <button
        type="button"
        class="pill"
        aria-label={`${text}. Remove`}
        onClick={() => changeLimits({ [list]: without(list, name) })}
      >
        {text} ×
      </button>
    </li>
  );
}

function without(list: LimitList, name: string): string[] {
  return limits.value[list].filter((other) => other !== name);
}

/** Every folder that the tracks' files lie in, at any depth. Tracks on the web have none here. */
function foldersOf(tracks: Track[]): string[] {
  const folders = new Set<string>();
  for (const track of tracks) {
    const path = track.audio_url ?? track.id;
    if (path.includes("://") || path.startsWith("data:")) continue;
    const names = path.split("/").filter((name) => name !== "" && name !== ".");
    for (let depth = 1; depth < names.length; depth++) folders.add(names.slice(0, depth).join("/"));
  }
  return [...folders].sort();
}
