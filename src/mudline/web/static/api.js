// Calling the server.
import { h, notify } from "./dom.js";

const UNREACHABLE = "Mudline's server does not answer. Start it again with mudline serve; your work is kept.";

function send(path, body, options) {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  return fetch(`api/${path}`, { ...post, ...options });
}

/** The reply's JSON. It never throws: a failure is a reply with an `error`. */
export async function call(path, body, options) {
  try {
    return await (await send(path, body, options)).json();
  } catch {
    return { offline: true, error: { problem: UNREACHABLE, message: UNREACHABLE } };
  }
}

export function save(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function download(name, path, body) {
  try {
    const response = await send(path, body);
    if (response.headers.has("Content-Disposition")) save(name, await response.blob());
    else notify((await response.json()).error.message);
  } catch {
    notify(UNREACHABLE);
  }
}

/** A chosen or dropped file, as the API takes it. */
function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, content: reader.result.split(";base64,")[1] ?? "" });
    reader.onerror = () => reject(new Error(`${file.name} cannot be read. Choose a file, not a folder.`));
    reader.readAsDataURL(file);
  });
}

export const catalog = await call("catalog");

/** The files, encoded; or none, with a message, if they cannot be sent. */
export async function sendable(files) {
  const limit = 0.7 * catalog.largest_request; // Base64 adds a third
  try {
    if (files.reduce((sum, file) => sum + file.size, 0) > limit) {
      throw new Error(`That is over ${Math.floor(limit / 1e6)} MB, the app's limit. Use the command line for it.`);
    }
    return await Promise.all(files.map(encoded));
  } catch (error) {
    notify(error.message);
    return [];
  }
}
