// The log of messages.
import { download, withQuery } from "./api.js";
import { instant } from "./dates.js";
import { h } from "./dom.js";
import { filters, input, select } from "./forms.js";
import { pagedList } from "./paging.js";
import { isClerk, session, stateChoices } from "./session.js";
import { badge, choicesOf, heading, panel, stateTag, table, words, workButton } from "./widgets.js";

const types = () => choicesOf(session.reference.messages.filter((kind) => kind.from !== "answer")
  .map((kind) => kind.name).join(" "));

/** @type {Texts} */
const LETTER_STATUSES = {
  unsent: "A letter that waits to be sent",
  posted: "A letter that a clerk has sent",
  settled: "A letter that need not be sent",
};
const STATUSES = choicesOf(
  `received refused queued sent delivered parked failed ${Object.keys(LETTER_STATUSES).join(" ")}`);

/** The filters that the log and the statistics share. */
export const messageFilters = () => [
  input("From", "since", { type: "date" }),
  input("To", "until", { type: "date" }),
  select("Other state", "peer", { "": "All", ...stateChoices() }),
  select("Type", "type", { "": "All", ...types() }),
  select("Direction", "direction", { "": "Both", in: "Incoming", out: "Outgoing" }),
];

/**
 * A former state has no case yet when it is asked for a status, so that link is a search.
 * @param {Exchange} x
 */
function caseLink({ case: id, vin, type, direction }) {
  if (!id || !isClerk()) return h("span", { class: "code" }, vin);
  const search = type === "status-request" && direction === "in" && vin;
  const href = search ? withQuery("#/cases", { vin: search }) : `#/cases/${id}`;
  return h("a", { class: "code", href }, vin || "Case");
}

/** @type {Record<string, (exchange: Exchange) => Child>} */
export const EXCHANGE_COLUMNS = {
  Time: (x) => h("time", {}, instant(x.created_at)),
  "Other state": (x) => [x.direction === "in" ? "from " : "to ", stateTag(x.peer)],
  Type: (x) => words(x.type || "unreadable"),
  Vehicle: caseLink,
  Status: ({ status, failure }) => [badge(status),
    h("div", { class: "hint" }, failure ? words(failure) : LETTER_STATUSES[status])],
};

/** @param {Exchange} x */
function signedFiles({ id, status }) {
  const kinds = ["received", "delivered"].includes(status) ? ["message", "answer"] : ["message"];
  return h("div", { class: "row" }, kinds.map((kind) => workButton(words(kind), () =>
    download(`/v1/exchanges/${id}/${kind}`, "application/xml", `${id}-${kind}.xml`))));
}

/** @param {Visit} visit */
export async function exchangesPage(visit) {
  const { element, values } = filters("#/exchanges", visit, [
    messageFilters(),
    select("Status", "status", { "": "All", ...STATUSES }),
    input("VIN", "vin"),
    input("Plate", "plate"),
    input("Case", "case"),
  ]);
  const columns = isClerk() ? { ...EXCHANGE_COLUMNS, "Signed XML": signedFiles } : EXCHANGE_COLUMNS;
  const list = await pagedList("/v1/exchanges", { ...values, order: "desc" },
    (/** @type {Exchange[]} */ items) => table(columns, items, "No message matches."));
  const save = () => download(withQuery("/v1/exchanges", values), "text/csv", "exchanges.csv");
  return [
    heading("Exchanges", "Every message sent or received, the newest first.",
      workButton("Download CSV", save)),
    element,
    panel("", list),
  ];
}
