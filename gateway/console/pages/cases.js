// Finding cases.
import { CASE_COLUMNS } from "./case-summary.js";
import { filters, input, select } from "./forms.js";
import { pagedList } from "./paging.js";
import { stateChoices } from "./session.js";
import { choicesOf, heading, panel, table } from "./widgets.js";

const STATES = choicesOf("open withdrawn notified return-requested returned closed rejected");

/** @param {Visit} visit */
export async function casesPage(visit) {
  const { element, values } = filters("#/cases", visit, [
    input("VIN", "vin"),
    input("Plate", "plate"),
    input("Our reference", "id"),
    select("Moves", "role", { "": "Either way", new: "To us", former: "From us" }),
    select("Other state", "peer", { "": "All", ...stateChoices() }),
    select("Channel", "channel", { "": "All", ...choicesOf("network letter") }),
    select("Case's state", "state", { "": "All", ...STATES }),
    select("Confirmation", "confirmation", { "": "All", ...choicesOf("pending granted refused") }),
  ]);
  if (values.id) {
    location.replace(`#/cases/${encodeURIComponent(values.id)}`);
    return null;
  }
  const list = await pagedList("/v1/cases", { ...values, order: "desc" },
    (/** @type {Case[]} */ cases) => table(CASE_COLUMNS, cases, "No case matches."));
  return [heading("Cases", "All re-registrations, the newest first."), element, panel("", list)];
}
