// Asking other registers about a vehicle.
import { post } from "./api.js";
import { fieldTable } from "./certificate.js";
import { fill, h } from "./dom.js";
import { form, input, select } from "./forms.js";
import { codeOf } from "./labels.js";
import { loadPeers, peerChoices, session, stateOf } from "./session.js";
import { badge, empty, facts, heading, panel } from "./widgets.js";

/** @param {InquiryAnswer["vehicles"][0]} vehicle */
function vehicleView({ match, fields, signals, part2_issued: issued, confirmed_to: confirmed }) {
  const inOrder = Object.entries(fields).sort(([a], [b]) =>
    codeOf(a).localeCompare(codeOf(b), "en", { numeric: true }));
  return [
    match === "near" &&
      h("div", { class: "notice bad" }, "A near match: its plate is not the same."),
    match === "other" && h("div", { class: "notice bad" }, "This is not the vehicle asked for."),
    facts([
      ["Signals", signals.length > 0
        ? signals.map((signal) => [badge(signal, "bad"), " "]) : badge("none", "good")],
      ["Part II", issued !== null && (issued ? "Issued" : "Not issued")],
      ["Confirmed to", confirmed.map((code) => stateOf(code).name).join(", ")],
    ]),
    fieldTable(1, Object.fromEntries(inOrder)),
  ];
}

/** @param {InquiryAnswer} answer */
function answerPanel({ state, result, reason, vehicles }) {
  return panel("", h("h2", {}, stateOf(state).name, " ", badge(result)),
    result === "not-found" && h("p", { class: "hint" }, "The register has no such vehicle."),
    reason && h("p", { class: "hint" }, reason), vehicles.map(vehicleView));
}

export async function inquiryPage() {
  const title =
    heading("Inquiry", "A vehicle's status in other registers. Both states log who asked and why.");
  await loadPeers();
  if (session.peers.length === 0) {
    return [title, panel("", empty("Only a peer can be asked, and this gateway has none. " +
      "To ask a state by letter, open a case."))];
  }
  const answers = h("div", { class: "stack", "aria-live": "polite" });
  const controls = h("div", { class: "grid" },
    select("Ask", "to", { "": "All peers (by VIN only)", ...peerChoices() }),
    select("By", "by", { vin: "VIN", plate: "Plate", document: "Document number" }),
    input("Number", "number", { required: true }),
    input("Purpose", "purpose", { required: true }));
  return [
    title,
    panel("", form(controls, "Ask", async ({ to, by, number, purpose }, key) => {
      fill(answers);
      const found = (await post("/v1/inquiries", { to, [by]: number, purpose }, key)).answers;
      fill(answers, found.length > 0 ? found.map(answerPanel) : empty("There is no peer to ask."));
    })),
    answers,
  ];
}
