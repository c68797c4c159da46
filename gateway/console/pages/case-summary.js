// What lists and the case's own page say of a case in a few words.
import { daysUntil } from "./dates.js";
import { h } from "./dom.js";
import { badge, deadline, stateTag, words } from "./widgets.js";

/** @param {Case} c */
function nextInNewState(c) {
  if (c.state === "return-requested") return "Send the certificate back";
  if (c.state === "withdrawn") return "Wait for the notice to be acknowledged";
  if (c.actions.includes("close")) return "Close the case: the keeping period is over";
  if (c.state === "notified") return "Keep the certificate";
  if (c.state === "returned") return "Wait for the certificate to arrive";
  if (c.state !== "open") return "";
  if (c.holds.length === 0) return "Withdraw the certificate";
  if (c.holds.some((hold) => hold !== "part2-missing")) return "Look into the holds";
  if (c.confirmation === "pending") return "Wait for the confirmation";
  if (c.confirmation === "refused") return "Confirmation refused: get Part II, or reject";
  return "Get Part II, or ask for a confirmation";
}

/** @param {Case} c */
function nextInFormerState(c) {
  if (c.actions.includes("confirm")) return "Decide on the confirmation";
  if (c.state === "returned") return "Acknowledge the return once it has arrived";
  if (c.actions.includes("review")) return "Review the notice";
  if (c.state === "return-requested") return "Wait for the certificate to be sent";
  if (c.state === "notified" && c.due && daysUntil(c.due) >= 0) {
    return "Ask for the certificate if it is needed";
  }
  return "";
}

/**
 * Empty where the next step is that of any case.
 * @param {Case} c
 */
function nextByLetter(c) {
  const unsent = c.letters.filter(({ status }) => status === "unsent").map(({ type }) => type);
  if (c.holds.includes("status-unknown") || c.holds.includes("status-stale")) {
    const asked = c.holds.includes("status-unknown") && !unsent.includes("status-request");
    return asked ? "Record the status when it comes" : "Ask for the status, and record the answer";
  }
  if (unsent.length > 0) return `Send the ${unsent.map(words).join(" and the ").toLowerCase()}`;
  const isSentBack = c.actions.includes("record-acknowledgement");
  return isSentBack ? "Record the acknowledgement when it comes" : "";
}

/**
 * Empty if nothing is left to do.
 * @param {Case} c
 */
export const nextStep = (c) => (c.channel === "letter" && nextByLetter(c)) ||
  (c.role === "new" ? nextInNewState(c) : nextInFormerState(c));

/** @param {Case} c */
export const direction = (c) =>
  [c.role === "new" ? "from " : "to ", stateTag(c.peer), c.channel === "letter" && ", by letter"];

/** @type {Record<string, (c: Case) => Child>} */
export const CASE_COLUMNS = {
  Vehicle: (c) => [h("a", { class: "code", href: `#/cases/${c.id}` }, c.vin),
    h("div", { class: "hint" }, c.plate)],
  Moves: direction,
  State: (c) => badge(c.state),
  "Next step": (c) => [h("div", {}, nextStep(c)), c.holds.map((hold) => [badge(hold, "bad"), " "])],
  Due: (c) => c.due && deadline(c.due),
};
