// Opening a case from another state's letter about a vehicle of ours.
import { get, post } from "./api.js";
import { fill, h } from "./dom.js";
import { form, input, select, valuesOf } from "./forms.js";
import { typedFields } from "./intake.js";
import { memberInputs } from "./members.js";
import { isPeer, loadPeers, session, stateChoices } from "./session.js";
import { badge, heading, panel } from "./widgets.js";

const IDENTIFIERS = ["E", "A", "document-number"];

/** Which letter has come, and what it says. */
function letterInputs() {
  const kinds = new Map(session.reference.actions.filter((action) => action.opens_case)
    .map((action) => [action.name.replace("record-", ""), action]));
  const titles = Object.fromEntries([...kinds].map(([kind, { title }]) => [kind, title]));
  const chooser = select("What to do", "record", { "": "Choose", ...titles }, true);
  const place = h("div", { class: "stack narrow" });
  let read = () => ({});
  chooser.addEventListener("change", () => {
    const action = kinds.get(valuesOf(chooser).record);
    const inputs = action && memberInputs(action);
    if (inputs) read = inputs.read;
    fill(place, inputs && inputs.element);
  });
  return { chooser, place, read: () => ({ ...valuesOf(chooser), ...read() }) };
}

/**
 * A notice that follows a request for confirmation belongs in that request's case.
 * @param {HTMLElement} fields
 */
function earlierCases(fields) {
  const place = h("div", { "aria-live": "polite" });
  let vin = "";
  fields.addEventListener("change", async () => {
    const typed = valuesOf(fields).E || "";
    if (typed === vin) return;
    vin = typed;
    fill(place);
    /** @type {Case[]} */
    const cases = !vin ? [] : await get("/v1/cases", { vin, role: "former" })
      .then((list) => list.items, () => []);
    if (typed !== vin || cases.length === 0) return;
    fill(place, h("div", { class: "notice warn" }, h("strong", {}, "This vehicle has a case. "),
      "If the letter belongs to it, record the letter there.",
      h("ul", {}, cases.map((c) => h("li", {},
        h("a", { href: `#/cases/${c.id}` }, `${c.vin} to ${c.peer}`), " ", badge(c.state))))));
  });
  return place;
}

export async function incomingLetterPage() {
  await loadPeers();
  const states = Object.entries(stateChoices()).filter(([code]) => !isPeer(code));
  const sender =
    select("From", "from", Object.fromEntries([["", "Choose a state"], ...states]), true);
  const letter = letterInputs();
  const fields = typedFields(1, (field) => IDENTIFIERS.includes(field.key));
  const steps = [
    panel("1. The letter", h("div", { class: "grid" }, sender, letter.chooser), letter.place),
    panel("2. Our vehicle", fields, earlierCases(fields)),
    panel("3. Applicant", h("div", { class: "grid" }, input("Name (optional)", "applicant"))),
  ];
  return [
    heading("Incoming letter", "A state that is no peer has written about a vehicle of ours."),
    form(steps, "Open the case", async ({ from, applicant: name }, key) => {
      const body = {
        ...letter.read(),
        channel: "letter",
        from,
        fields: valuesOf(fields),
        applicant: name && { name },
      };
      location.hash = `#/cases/${(await post("/v1/cases", body, key)).id}`;
    }),
  ];
}
