/** Lists the files that were dropped on the page, or chosen in a dialog, with their paths. */

/** The form in which `openLibrary` takes a file. */
export type FileWithPath = [path: string, file: Blob];

export function chosenFiles(files: FileList): FileWithPath[] {
  return Array.from(files, (file) => [file.webkitRelativePath || file.name, file]);
}

/** Call it within the drop event, since the items cannot be read afterwards. */
export async function droppedFiles(items: DataTransferItem[]): Promise<FileWithPath[]> {
  const lists = await Promise.all(items.map(filesInItem));
  return lists.flat();
}

async function filesInItem(item: DataTransferItem): Promise<FileWithPath[]> {
  const entry = item.webkitGetAsEntry();
  if (entry) return filesInEntry(entry);
  const file = item.getAsFile();
  return file ? [[file.name, file]] : [];
}

async function filesInEntry(entry: FileSystemEntry): Promise<FileWithPath[]> {
  if (!entry.isFile) return filesInFolder(entry as FileSystemDirectoryEntry);
  const file = await new Promise<File>((resolve, reject) => {
    (entry as FileSystemFileEntry).file(resolve, reject);
  });
  const relativePath = entry.fullPath.slice(1);
  return [[relativePath, file]];
}

async function filesInFolder(folder: FileSystemDirectoryEntry): Promise<FileWithPath[]> {
  const reader = folder.createReader();
  const files: FileWithPath[] = [];
  // A reader gives a hundred entries at a time.
  while (true) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => {
      reader.readEntries(resolve, reject);
    });
    if (entries.length === 0) return files;
    for (const entry of entries) {
      for (const file of await filesInEntry(entry)) files.push(file);
    }
  }
}
