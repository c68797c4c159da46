// Peers' health, queues, parked messages and certificates.
import { get, post } from "./api.js";
import { daysUntil, instant } from "./dates.js";
import { h } from "./dom.js";
import { EXCHANGE_COLUMNS } from "./exchanges.js";
import { pagedList } from "./paging.js";
import { isAdmin, session } from "./session.js";
import { badge, deadline, heading, panel, stateTag, table, words, workButton } from "./widgets.js";

const WARNING_DAYS = 30;

/** @type {Texts} */
const PURPOSES = {
  tls: "TLS",
  signing: "Message signing",
  "api-tls": "TLS of the API",
  trust: "Trusted for cards",
};

/** @param {Peer[]} peers */
function peerTable(peers) {
  return table({
    Peer: (peer) => [stateTag(peer.state), h("div", { class: "hint" }, peer.url)],
    Health: ({ heartbeat: beat }) => (beat
      ? [badge(beat.available ? "available" : "unreachable"),
        beat.failure && h("div", { class: "hint" }, words(beat.failure))]
      : badge("not-yet-asked")),
    "Last heartbeat": ({ heartbeat: beat }) => beat && instant(beat.at),
    Response: ({ heartbeat: beat }) => beat && beat.available && `${beat.response_ms} ms`,
    Queued: (peer) => peer.queue.queued,
    Parked: ({ queue }) => (queue.parked > 0 ? badge(String(queue.parked), "bad") : 0),
  }, peers, "There are no peers, so every case goes by letter. Add one with vrx peer add.");
}

/** @param {Visit} visit */
function parkedList(visit) {
  /** @param {Exchange} x */
  const resend = ({ id }) => {
    const key = crypto.randomUUID();
    return workButton("Send again", () =>
      post(`/v1/exchanges/${id}/resend`, {}, key).then(visit.refresh));
  };
  const columns = isAdmin() ? { ...EXCHANGE_COLUMNS, Action: resend } : EXCHANGE_COLUMNS;
  return pagedList("/v1/exchanges", { status: "parked" },
    (/** @type {Exchange[]} */ items) => table(columns, items, "No message is parked."));
}

/**
 * Ours and the peers', the first to expire first.
 * @param {Gateway} own
 * @param {Peer[]} peers
 */
function certificatesOf(own, peers) {
  const theirs = peers.flatMap(({ state, certificates }) => (certificates || []).map((c) =>
    ({ state, purpose: c.purpose, name: c.fingerprint, expires_on: c.expires_at.slice(0, 10) })));
  return [...own.certificates.map((c) => ({ ...c, state: own.state })), ...theirs]
    .sort((a, b) => (a.expires_on || "9999").localeCompare(b.expires_on || "9999"));
}

/** @param {Visit} visit */
export async function operationsPage(visit) {
  const [own, peers, parked] =
    await Promise.all([get("/v1/gateway"), get("/v1/peers"), parkedList(visit)]);
  const certificates = certificatesOf(own, peers.items);
  const ending = certificates.filter(({ expires_on: end }) =>
    end && daysUntil(end) <= WARNING_DAYS);
  const { version, time_zone: zone } = session.gateway;
  return [
    heading("Operations", `vrx ${version} · times are in ${zone}`,
      workButton("Refresh", visit.refresh)),
    ending.length > 0 && h("p", { class: "notice warn" },
      `${ending.length} of the certificates and lists below: expired, or about to expire.`),
    panel("Peers", peerTable(peers.items)),
    panel("Parked messages", parked),
    panel("Certificates", table({
      Expires: (c) => (c.expires_on ? deadline(c.expires_on, WARNING_DAYS) : "No date given"),
      Gateway: (c) => stateTag(c.state),
      Purpose: (c) => PURPOSES[c.purpose] || words(c.purpose),
      "Name or fingerprint": (c) => h("span", { class: "code wrap" }, c.name),
    }, certificates, "")),
  ];
}
