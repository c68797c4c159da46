// One list of all that needs a clerk, the most pressing first.
import { get } from "./api.js";
import { CASE_COLUMNS } from "./case-summary.js";
import { fromToday } from "./dates.js";
import { h } from "./dom.js";
import { unsentPanel } from "./letters.js";
import { heading, panel, table } from "./widgets.js";

const LIMIT = "500";

/** @type {Record<string, [string, (c: Case) => boolean]>} */
const KINDS = {
  "": ["Everything", () => true],
  holds: ["With holds", (c) => c.holds.length > 0],
  confirmations: ["Confirmations to decide", (c) => c.actions.includes("confirm")],
  returns: ["Returns", (c) => c.state.startsWith("return")],
  deadlines: ["Due within 14 days", (c) => c.due !== null && c.due <= fromToday(14)],
};

/** @param {Case} c */
const urgency = (c) => `${c.due || "9999"} ${c.created_at}`;

/** @param {Visit} visit */
export async function worklistPage({ query }) {
  /** @type {{items: Case[], next: string | null}[]} */
  const lists = await Promise.all([
    get("/v1/cases", { attention: "true", limit: LIMIT }),
    get("/v1/cases", { due_by: fromToday(14), limit: LIMIT }),
  ]);
  const cases = [...new Map(lists.flatMap((list) => list.items).map((c) => [c.id, c])).values()]
    .sort((a, b) => urgency(a).localeCompare(urgency(b)));
  const chosen = Object.keys(KINDS).find((kind) => kind === query.get("show")) || "";
  const tiles = Object.entries(KINDS).map(([kind, [title, test]]) =>
    h("a", { href: `#/work?show=${kind}`, "aria-current": kind === chosen && "true" },
      h("strong", {}, cases.filter(test).length), title));
  return [
    heading("To do", "Cases that need a clerk, the most pressing first.",
      h("a", { class: "button primary", href: "#/new" }, "New case")),
    h("div", { class: "tiles" }, tiles),
    lists.some((list) => list.next) &&
      h("p", { class: "notice warn" }, "More cases are waiting. They appear as these are settled."),
    chosen === "" && unsentPanel(cases),
    panel("Cases",
      table(CASE_COLUMNS, cases.filter(KINDS[chosen][1]), "Nothing here needs you now.")),
  ];
}
