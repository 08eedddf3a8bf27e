/** Plays a folder of the listener's own music, which never leaves the browser. */
import { signal } from "@preact/signals";
import { Radio } from "songradio";
import type { Library } from "songradio/mix";
import { isLoaded, radio } from "./catalog";
import { chosenFiles, droppedFiles, type FileWithPath } from "./dropped-files";
import { messageOf } from "./errors";
import { startOnNewCatalog } from "./player/navigation";
import { notice, radioError } from "./player/state";
import { setOwnFiles } from "./track-urls";

interface AnalysisProgress {
  done: number;
  total: number;
}

/** Set only while files are being analysed. */
export const analysisProgress = signal<AnalysisProgress>();
/** A message for each audio file that could not be used. */
export const passedOver = signal<string[]>([]);
/** Whether files are being held over the page. */
export const isDragging = signal(false);

export function playChosenFiles(files: FileList | null): void {
  if (files?.length) playFiles(Promise.resolve(chosenFiles(files)));
}

/** Makes the whole page a target for dropped files and folders. */
export function acceptDrops(): void {
  addEventListener("dragover", (event) => {
    isDragging.value = event.dataTransfer?.types.includes("Files") ?? false;
    if (isDragging.value) event.preventDefault();
  });
  addEventListener("dragleave", () => {
    isDragging.value = false;
  });
  addEventListener("drop", (event) => {
    isDragging.value = false;
    const items = Array.from(event.dataTransfer?.items ?? []);
    const fileItems = items.filter((item) => item.kind === "file");
    if (fileItems.length === 0) return;
    event.preventDefault();
    playFiles(droppedFiles(fileItems));
  });
}

/** Replaces the catalog with one of these files, and starts a radio from the first by name. */
async function playFiles(listing: Promise<FileWithPath[]>): Promise<void> {
  if (analysisProgress.value) return;
  analysisProgress.value = { done: 0, total: 0 };
  radioError.value = undefined;
  try {
    const library = await analyzeFiles(listing);
    const opened = await Radio.open({ bundle: library.bundle, persist: false });
    setOwnFiles(library.tracks);
    radio.value = opened;
    isLoaded.value = true;
    passedOver.value = library.failures;

    const ids = [...library.tracks.keys()].sort();
    await startOnNewCatalog({ seed: ids[0] });
    notice.value = `Playing from your ${library.tracks.size} tracks. Nothing was uploaded.`;
  } catch (error) {
    notice.value = `That could not be played: ${messageOf(error)}`;
  } finally {
    analysisProgress.value = undefined;
  }
}

async function analyzeFiles(listing: Promise<FileWithPath[]>): Promise<Library> {
  const [files, { openLibrary }] = await Promise.all([listing, import("songradio/mix")]);
  const name = commonFolder(files);
  if (name === undefined) return openLibrary(files, { onProgress });

  // The folder names the catalog, and is no part of the tracks' ids.
  const prefixLength = `${name}/`.length;
  const withinFolder = files.map(([path, file]): FileWithPath => [path.slice(prefixLength), file]);
  return openLibrary(withinFolder, { name, onProgress });
}

function onProgress(progress: AnalysisProgress): void {
  analysisProgress.value = progress;
}

/** The name of the top folder, if every file is in the same one. */
function commonFolder(files: FileWithPath[]): string | undefined {
  const paths = files.map(([path]) => path);
  const folder = paths[0]?.split("/")[0];
  return paths.every((path) => path.startsWith(`${folder}/`)) ? folder : undefined;
}
