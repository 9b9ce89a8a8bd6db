// What survives a reload. Each tab keeps its own work; a new tab starts from the latest.
import { notify } from "./dom.js";

export function recall(key, otherwise) {
  try {
    const saved = sessionStorage.getItem(`mudline.${key}`) ?? localStorage.getItem(`mudline.${key}`);
    return JSON.parse(saved) ?? otherwise;
  } catch {
    return otherwise;
  }
}

export function keep(key, value) {
  try {
    const text = JSON.stringify(value ?? null);
    sessionStorage.setItem(`mudline.${key}`, text);
    localStorage.setItem(`mudline.${key}`, text);
  } catch {
    notify("The browser has no room to keep your work. Download the project before you reload.");
  }
  return value;
}

// Uploads are too large for the storage above.
const database = new Promise((resolve) => {
  const opening = indexedDB.open("mudline");
  opening.onupgradeneeded = () => opening.result.createObjectStore("files");
  opening.onsuccess = () => resolve(opening.result);
  opening.onerror = () => resolve(null);
}).catch(() => null);

export async function keepFiles(key, files) {
  (await database)?.transaction("files", "readwrite").objectStore("files").put(files, key);
}

export async function recallFiles(key) {
  const request = (await database)?.transaction("files").objectStore("files").get(key);
  if (!request) return [];
  return new Promise((resolve) => (request.onsuccess = request.onerror = () => resolve(request.result ?? [])));
}
