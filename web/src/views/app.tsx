import type { JSX } from "preact";
import { failure, hasPreviews, loaded, loading, online, radio } from "../catalog";
import { busy, current, go, notice, problem, retry, tuning } from "../station";
import { switchTheme } from "../theme";
import { IconButton } from "./icon";
import { OnAir } from "./on-air";
import { FolderNews } from "./own-music";
import { Search } from "./search";
import { Welcome } from "./welcome";

function Trouble({ message, onRetry }: { message: string; onRetry: () => unknown }): JSX.Element {
  return (
    <div class="card trouble" role="alert">
      <p>{message}</p>
      <button type="button" class="pill" onClick={onRetry}>
        Try again
      </button>
    </div>
  );
}

function Page(): JSX.Element {
  const [catalog, track] = [radio.value, current.value];
  if (failure.value) return <h1>The catalog could not be opened</h1>;
  if (catalog && track) return <OnAir radio={catalog} track={track} />;
  if (catalog && (tuning.value.seed ?? tuning.value.genre) === undefined)
    return <Welcome radio={catalog} />;
  if (!catalog || busy.value) return <h1 class="waiting">Tuning in…</h1>;
  return (
    <h1>{problem.value ? "This radio could not start" : "Nothing in this catalog can play"}</h1>
  );
}

export function App(): JSX.Element {
  const catalog = radio.value?.catalog;
  return (
    <>
      <header>
        <a class="brand" href="#home">
          <img src="icon.svg" alt="" width={30} height={30} /> songradio
        </a>
        <Search
          label="Search for a song or an artist"
          onChoose={(track) => go({ seed: track.id })}
        />
        <div class="actions">
          {!online.value && <span class="badge">Offline</span>}
          {hasPreviews.value && (
            <a class="badge" href="previews.html">
              Previews
            </a>
          )}
          {catalog && (
            <span class="badge">{catalog.synthetic ? "Synthetic catalog" : catalog.name}</span>
          )}
          <IconButton icon="theme" label="Switch between light and dark" onClick={switchTheme} />
        </div>
        {!loaded.value && !failure.value && (
          <progress aria-label="Loading the catalog" value={loading.value} />
        )}
      </header>
      <main>
        <Page />
        <FolderNews />
        {failure.value && <Trouble message={failure.value} onRetry={() => location.reload()} />}
        {problem.value && <Trouble message={problem.value} onRetry={retry} />}
        <p class="notice" role="status">
          {notice.value && <span key={notice.value}>{notice.value}</span>}
        </p>
      </main>
    </>
  );
}
