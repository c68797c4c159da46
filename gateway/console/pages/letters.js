// The letters of one case, and the unsent letters of many.
import { recordButtons } from "./actions.js";
import { CASE_COLUMNS } from "./case-summary.js";
import { fill, h } from "./dom.js";
import { letterTools } from "./printing.js";
import { badge, deadline, panel, stateTag, table, words } from "./widgets.js";

const SHOWN_AT_FIRST = 10;

/** @param {Letter} letter */
function sendBy({ due, status }) {
  if (due) return deadline(due);
  return status === "unsent" && h("span", { class: "hint" }, "No deadline");
}

/**
 * Nothing if there is neither a letter nor anything to record.
 * @param {Case} c
 * @param {Visit} visit
 */
export function lettersPanel(c, visit) {
  const records = recordButtons(c, visit);
  return c.letters.length + records.length > 0 && panel("Letters",
    h("div", { id: "letters" }, table({
      Letter: (letter) => words(letter.type),
      Status: ({ status }) => [badge(status),
        status === "settled" && h("span", { class: "hint" }, " Need not be sent")],
      "Send by": sendBy,
      Print: (letter) => letterTools(letter.exchange),
    }, c.letters, "We have written no letter in this case.")),
    records.length > 0 && h("div", { class: "row records" },
      h("span", { class: "hint" }, "When word comes from ", stateTag(c.peer), ":"), records));
}

/**
 * The earliest deadline first. Nothing if no letter waits.
 * @param {Case[]} cases
 */
export function unsentPanel(cases) {
  const unsent = cases.flatMap((c) => c.letters.map((letter) => ({ ...letter, c })))
    .filter((letter) => letter.status === "unsent")
    .sort((a, b) => (a.due || "9999").localeCompare(b.due || "9999"));
  /** @param {typeof unsent} letters */
  const list = (letters) => table({
    Vehicle: ({ c }) => CASE_COLUMNS.Vehicle(c),
    To: ({ c }) => stateTag(c.peer),
    Letter: (letter) => words(letter.type),
    "Send by": sendBy,
    Print: (letter) => letterTools(letter.exchange),
  }, letters, "");
  const place = h("div", { id: "unsent" });
  fill(place, list(unsent.slice(0, SHOWN_AT_FIRST)),
    unsent.length > SHOWN_AT_FIRST && h("div", { class: "more" },
      h("button", { click: () => fill(place, list(unsent)) }, "Show all")));
  return unsent.length > 0 && panel(`Letters to send (${unsent.length})`, place);
}
