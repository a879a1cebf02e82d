// Keeps the work in the browser, so that it survives a reload.
// A design's files can be too large for localStorage, so this is IndexedDB.

const TABLE = "work";
const MOST_KEPT = 40;

/**
 * @template Answer
 * @param {IDBRequest<Answer>} request
 * @returns {Promise<Answer>}
 */
function answerTo(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

export class Store {
  /** Whether the last work that was handed over is safe. */
  isSafe = true;
  /** @type {IDBDatabase | undefined} */
  #database;
  #origin;
  #key = "";
  #writes = 0;

  /**
   * Work belongs to the file that it began from, so it never hides a file that has changed since.
   * @param {OpenDesign | null} origin
   */
  constructor(origin) {
    this.#origin = JSON.stringify(origin);
  }

  /**
   * Each tab keeps its own work. A new one goes on from the latest.
   * @returns {Promise<OpenDesign | undefined>}
   */
  async earlier() {
    try {
      const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(this.#origin));
      const origin = new Uint32Array(digest).join();
      sessionStorage.tab ??= crypto.randomUUID();
      this.#key = `${origin} ${sessionStorage.tab}`;
      const opening = indexedDB.open("centrode");
      opening.onupgradeneeded = () => opening.result.createObjectStore(TABLE, { keyPath: "key" });
      this.#database = await answerTo(opening);
      const table = this.#database.transaction(TABLE, "readwrite").objectStore(TABLE);
      const all = (await answerTo(table.getAll())).sort((a, b) => b.time - a.time);
      for (const { key } of all.slice(MOST_KEPT)) table.delete(key);
      const own = all.find(({ key }) => key === this.#key);
      return (own ?? all.find(({ key }) => key.startsWith(origin)))?.design;
    } catch {
      return undefined; // the browser forbids it; `isSafe` will then ask before the page closes
    }
  }

  /** @param {OpenDesign} design */
  keep(design) {
    this.isSafe = false;
    const write = ++this.#writes;
    const writing = this.#database?.transaction(TABLE, "readwrite");
    if (!writing) return;
    writing.objectStore(TABLE).put({ key: this.#key, time: Date.now(), design });
    writing.oncomplete = () => {
      this.isSafe = write === this.#writes;
    };
    writing.commit();
  }
}
