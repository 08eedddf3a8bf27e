/** A folder of the listener's own music, dropped on the page or chosen. It never leaves the browser. */
import { signal } from "@preact/signals";
import { Radio } from "songradio";
import { loaded, messageOf, radio } from "./catalog";
import { own } from "./links";
import { notice, problem, restart } from "./station";

type Files = [path: string, file: Blob][];

/** How far the analysis is, while it runs. */
export const analysing = signal<{ done: number; total: number }>();
export const passedOver = signal<string[]>([]);
export const dragging = signal(false);

async function filesIn(entry: FileSystemEntry): Promise<Files> {
  if (entry.isFile)
    return [
      [
        entry.fullPath.slice(1),
        await new Promise<File>((...settle) => (entry as FileSystemFileEntry).file(...settle)),
      ],
    ];
  const [reader, files]: [FileSystemDirectoryReader, Files] = [
    (entry as FileSystemDirectoryEntry).createReader(),
    [],
  ];
  // A reader gives a hundred entries at a time.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((...settle) =>
      reader.readEntries(...settle),
    );
    if (entries.length === 0) return files;
    for (const inner of entries) for (const file of await filesIn(inner)) files.push(file);
  }
}

async function open(found: Promise<Files>): Promise<void> {
  if (analysing.value) return;
  [analysing.value, problem.value] = [{ done: 0, total: 0 }, undefined];
  try {
    const [files, { openLibrary }] = await Promise.all([found, import("songradio/mix")]);
    const top = `${files[0]?.[0].split("/")[0]}/`;
    const within = files.every(([path]) => path.startsWith(top));
    const library = await openLibrary(
      files.map(([path, file]) => [within ? path.slice(top.length) : path, file]),
      {
        ...(within && { name: top.slice(0, -1) }),
        onProgress: (progress) => (analysing.value = progress),
      },
    );
    const opened = await Radio.open({ bundle: library.bundle, persist: false });
    for (const { audio, image } of own.values())
      for (const url of [audio, image]) if (url) URL.revokeObjectURL(url);
    own.clear();
    for (const [id, { audio, cover }] of library.tracks)
      own.set(id, {
        audio: URL.createObjectURL(audio),
        image: cover && URL.createObjectURL(cover),
      });
    [radio.value, loaded.value, passedOver.value] = [opened, true, library.failures];
    await restart({ seed: [...library.tracks.keys()].sort()[0] });
    notice.value = `Playing from your ${library.tracks.size} tracks. Nothing was uploaded.`;
  } catch (error) {
    notice.value = `That could not be played: ${messageOf(error)}`;
  } finally {
    analysing.value = undefined;
  }
}

export function openChosen(files: FileList | null): void {
  if (files?.length)
    open(Promise.resolve([...files].map((file) => [file.webkitRelativePath || file.name, file])));
}

export function acceptDrops(): void {
  addEventListener("dragover", (event) => {
    dragging.value = event.dataTransfer?.types.includes("Files") ?? false;
    if (dragging.value) event.preventDefault();
  });
  addEventListener("dragleave", () => (dragging.value = false));
  addEventListener("drop", (event) => {
    dragging.value = false;
    const items = [...(event.dataTransfer?.items ?? [])].filter((item) => item.kind === "file");
    if (items.length === 0) return;
    event.preventDefault();
    // The items can be asked only during the event.
    const found = items.map((item): Files | Promise<Files> => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry ? filesIn(entry) : file ? [[file.name, file]] : [];
    });
    open(Promise.all(found).then((lists) => lists.flat()));
  });
}
