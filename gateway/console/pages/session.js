// What is known once the user has signed in: the gateway, its peers, and the reference data.
import { get } from "./api.js";

export const session = {
  gateway: /** @type {Gateway} */ ({}),
  reference: /** @type {Reference} */ ({}),
  peers: /** @type {string[]} */ ([]),
};

export async function loadSession() {
  const gateway = await get("/v1/gateway");
  const [reference, peers] = await Promise.all([get("/v1/reference"), get("/v1/peers")]);
  const codes = peers.items.map((/** @type {Peer} */ peer) => peer.state);
  Object.assign(session, { gateway, reference, peers: codes });
}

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
