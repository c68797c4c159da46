// What is known once the user has signed in: the gateway, its peers, and the reference data.
import { get } from "./api.js";

export const session = {
  gateway: /** @type {Gateway} */ ({}),
  reference: /** @type {Reference} */ ({}),
  peers: /** @type {string[]} */ ([]),
};

/** A state may become a peer while a clerk is signed in. */
export async function loadPeers() {
  session.peers = (await get("/v1/peers")).items.map((/** @type {Peer} */ peer) => peer.state);
}

export async function loadSession() {
  const gateway = await get("/v1/gateway");
  const [reference] = await Promise.all([get("/v1/reference"), loadPeers()]);
  Object.assign(session, { gateway, reference });
}

/** @param {string} code */
export const isPeer = (code) => session.peers.includes(code);

/** Whether the user may see cases and message bodies. */
export const isClerk = () => session.gateway.user.role !== "analyst";
export const isAdmin = () => session.gateway.user.role === "admin";

/** @param {string | null} code */
export function stateOf(code) {
  const known = session.reference.states.find((state) => state.code === code);
  return known || { code: code || "", mark: code || "?", name: code || "Unknown state" };
}

/** @returns {Texts} */
export function peerChoices() {
  return Object.fromEntries(session.peers.map((code) => [code, stateOf(code).name]));
}

/**
 * Every state but ours, by name.
 * @returns {Texts}
 */
export function stateChoices() {
  const others = session.reference.states.filter(({ code }) => code !== session.gateway.state);
  others.sort((a, b) => a.name.localeCompare(b.name));
  return Object.fromEntries(others.map(({ code, name }) => [code, name]));
}
