// Calls to the local API, with the token of this browser tab.

export const token = {
  get: () => sessionStorage.getItem("token"),
  /** @param {string} value */
  set: (value) => sessionStorage.setItem("token", value),
  forget: () => sessionStorage.removeItem("token"),
};

export class Problem extends Error {
  /** @param {number} status 0 if no answer came @param {string} detail */
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

/** @param {string} path @param {{method?: string, headers?: Texts, body?: BodyInit}} options */
export async function send(path, options = {}) {
  const headers = { ...options.headers, Authorization: `Bearer ${token.get()}` };
  const response = await fetch(path, { ...options, headers }).catch(() => {
    throw new Problem(0, "the gateway does not answer");
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  if (response.status === 401) window.dispatchEvent(new Event("token-refused"));
  throw new Problem(response.status, problem.detail || `the gateway answered ${response.status}`);
}

/**
 * Leaves out the parameters that are empty.
 * @param {string} path
 * @param {Texts} parameters
 */
export function withQuery(path, parameters) {
  const query = String(new URLSearchParams(Object.entries(parameters).filter(([, text]) => text)));
  return query ? `${path}?${query}` : path;
}

/** @param {string} path @param {Texts} parameters */
export async function get(path, parameters = {}) {
  return (await send(withQuery(path, parameters))).json();
}

/** @param {string} path @param {object} body @param {string} [key] the same for a retry */
export async function post(path, body, key) {
  /** @type {Texts} */
  const headers = { "Content-Type": "application/json" };
  if (key) headers["Idempotency-Key"] = key;
  return (await send(path, { method: "POST", headers, body: JSON.stringify(body) })).json();
}

/**
 * An address at which the browser has an answer for a minute, without the token.
 * @param {string} path
 * @param {string} type
 */
export async function objectUrl(path, type) {
  const response = await send(path, { headers: { Accept: type } });
  const url = URL.createObjectURL(await response.blob());
  setTimeout(() => URL.revokeObjectURL(url), 60000);
  return url;
}

/**
 * Saves an answer as a file.
 * @param {string} path
 * @param {string} type
 * @param {string} name
 */
export async function download(path, type, name) {
  const link = document.createElement("a");
  link.href = await objectUrl(path, type);
  link.download = name;
  link.click();
}
