/**
 * IndexedDB as a best effort.
 * Where it is missing, blocked or full, reads find nothing and writes are dropped.
 */

type Store = "files" | "listeners";
const OPEN_TIMEOUT_MS = 2000;

export class Database {
  readonly #opened: Promise<IDBDatabase | undefined>;

  constructor(enabled: boolean) {
    this.#opened = new Promise<IDBDatabase | undefined>((resolve) => {
      if (!enabled || !globalThis.indexedDB) return resolve(undefined);
      const request = indexedDB.open("songradio", 1);
      request.onupgradeneeded = () => {
        for (const store of ["files", "listeners"]) request.result.createObjectStore(store);
      };
      request.onsuccess = () => {
        request.result.onversionchange = () => request.result.close();
        resolve(request.result);
      };
      request.onerror = () => resolve(undefined);
      setTimeout(() => resolve(undefined), OPEN_TIMEOUT_MS);
    }).catch(() => undefined);
  }

  async #run<T>(
    store: Store,
    mode: IDBTransactionMode,
    work: (store: IDBObjectStore) => IDBRequest,
  ): Promise<T | undefined> {
    const database = await this.#opened;
    if (!database) return undefined;
    return new Promise<T | undefined>((resolve) => {
      const transaction = database.transaction(store, mode);
      const request = work(transaction.objectStore(store));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => resolve(undefined);
    }).catch(() => undefined);
  }

  get<T>(store: Store, key: string): Promise<T | undefined> {
    return this.#run(store, "readonly", (store) => store.get(key));
  }

  /** Says whether it was stored. */
  async put(store: Store, key: string, value: unknown): Promise<boolean> {
    const storedKey = await this.#run(store, "readwrite", (store) => store.put(value, key));
    return storedKey !== undefined;
  }

  async delete(store: Store, key: string): Promise<void> {
    await this.#run(store, "readwrite", (store) => store.delete(key));
  }

  async keys(store: Store, prefix: string): Promise<string[]> {
    const keys = await this.#run<string[]>(store, "readonly", (store) =>
      store.getAllKeys(IDBKeyRange.bound(prefix, `${prefix}\uffff`)),
    );
    return keys ?? [];
  }

  async close(): Promise<void> {
    (await this.#opened)?.close();
  }
}
