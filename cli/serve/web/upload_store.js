// Keeps the latest uploads in the browser, so that a search by one outlasts a reload.

const MOST_KEPT = 5;
const LONGEST_KEPT = 24 * 60 * 60 * 1000;

/** @type {Map<number, File>} those of this visit, by the times when they were given */
const given = new Map();

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
function outcome(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Drops the uploads that are too old or too many on the way. */
async function openStore() {
  const opening = indexedDB.open('gyre');
  opening.onupgradeneeded = () => opening.result.createObjectStore('uploads');
  const database = await outcome(opening);
  const store = database.transaction('uploads', 'readwrite').objectStore('uploads');
  database.close();
  const keys = (await outcome(store.getAllKeys())).map(Number);
  const oldestKept = Math.max(Date.now() - LONGEST_KEPT, keys.at(-MOST_KEPT) ?? 0);
  store.delete(IDBKeyRange.upperBound(oldestKept, true));
  return store;
}

/** @param {File} file */
export function registerUpload(file) {
  const key = Math.max(Date.now(), ...[...given.keys()].map(earlier => earlier + 1));
  given.set(key, file);
  return key;
}

/**
 * A browser may refuse, and then a reload asks for the file again.
 * @param {number} key
 * @param {File} file
 */
export async function keepUpload(key, file) {
  try {
    // A copy of the bytes stays readable when the file on the disk changes.
    const copy = {name: file.name, type: file.type, bytes: await file.arrayBuffer()};
    await outcome((await openStore()).put(copy, key));
  } catch {
    return;
  }
  await dropOldUploads();
}

export async function dropOldUploads() {
  await openStore().catch(() => {});
}

/**
 * @param {number} key
 * @returns {Promise<File | undefined>}
 */
export async function findUpload(key) {
  if (given.has(key)) {
    return given.get(key);
  }
  const copy = await openStore().then(store => outcome(store.get(key))).catch(() => undefined);
  return copy && new File([copy.bytes], copy.name, {type: copy.type});
}
