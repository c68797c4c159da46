// From the files that a user drops to the card that the API takes.
import { Problem, send } from "./api.js";

const MAX_BYTES = 3 << 20;

/** @param {File} file */
async function base64(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/**
 * The files of a drop, and those directly in any folder of it.
 * @param {DataTransfer} drop
 */
export async function droppedFiles(drop) {
  const entries = [...drop.items].map((item) => item.webkitGetAsEntry());
  const folder = entries.find((entry) => entry && entry.isDirectory);
  if (!folder) return [...drop.files];
  const reader = /** @type {FileSystemDirectoryEntry} */ (folder).createReader();
  /** @type {FileSystemFileEntry[]} */
  const inside = await new Promise((/** @type {any} */ done, fail) =>
    reader.readEntries(done, fail));
  return Promise.all(inside.filter((entry) => entry.isFile).map((entry) =>
    /** @type {Promise<File>} */ (new Promise((done, fail) => entry.file(done, fail)))));
}

/**
 * Several files go by their names. One alone may also be a certificate as XML or JSON.
 * @param {File[]} given
 * @returns {Promise<Texts>}
 */
export async function cardOf(given) {
  const files = given.filter((file) => !file.name.startsWith("."));
  if (files.reduce((sum, file) => sum + file.size, 0) > MAX_BYTES) {
    throw new Problem(413, "these files are too large to be a card");
  }
  if (files.length !== 1) {
    const pairs = files.map(async (file) => [file.name, await base64(file)]);
    return Object.fromEntries(await Promise.all(pairs));
  }
  const headers = { Accept: "application/xml" };
  const xml = await send("/v1/cards/decode", { method: "POST", headers, body: files[0] });
  const encoded = await send("/v1/cards/encode", { method: "POST", body: await xml.blob() });
  return (await encoded.json()).card;
}
