// An input for each member that an action takes, by the member's type.
import { today } from "./dates.js";
import { h } from "./dom.js";
import { input, select, valuesOf } from "./forms.js";
import { intake } from "./intake.js";
import { session } from "./session.js";
import { choicesOf, words } from "./widgets.js";

/** @typedef {{element: Child, read: () => object}} Input `read` gives its part of a body */

/** @param {Member} member */
const titleOf = ({ label, required }) => (required ? label : `${label} (optional)`);

/** @param {Member} member @param {Texts} more @returns {Input} */
function typed(member, more = {}) {
  const element = input(titleOf(member), member.name, { required: member.required, ...more });
  return { element, read: () => valuesOf(element) };
}

/**
 * A date that must be given is copied from a letter, so today would be a wrong guess.
 * @param {Member} member
 */
const day = (member) =>
  typed(member, { type: "date", value: member.required ? "" : today(), max: today() });

/** @param {Member} member @returns {Input} */
function ticked({ name, label }) {
  const box = h("input", { type: "checkbox", name });
  return { element: h("label", {}, box, " ", label), read: () => ({ [name]: box.checked }) };
}

/**
 * Nothing is chosen at first.
 * @param {Member} member
 * @param {Texts} choices
 * @param {(value: string) => unknown} meaning
 * @returns {Input}
 */
function chosen(member, choices, meaning = String) {
  const { name, required } = member;
  const blank = required ? "Choose" : "Not stated";
  const element = select(titleOf(member), name, { "": blank, ...choices }, required);
  const read = () => {
    const value = valuesOf(element)[name];
    return value ? { [name]: meaning(value) } : {};
  };
  return { element, read };
}

/**
 * "None" has a box of its own, so that signals cannot be left out by oversight.
 * @param {Member} member
 * @returns {Input}
 */
function signals({ name, label }) {
  const boxes = session.reference.signals.map((value) =>
    h("input", { type: "checkbox", name, value }));
  const none = h("input", { type: "checkbox", name: `no-${name}` });
  const read = () => ({ [name]: boxes.filter((box) => box.checked).map((box) => box.value) });
  const check = () => none.setCustomValidity(none.checked === boxes.some((box) => box.checked)
    ? "Tick either the signals that were reported, or None." : "");
  check();
  const element = h("fieldset", { class: "signals", change: check }, h("legend", {}, label),
    boxes.map((box) => h("label", { class: "bad" }, box, " ", words(box.value))),
    h("label", { class: "good" }, none, " None"));
  return { element, read };
}

/**
 * The action covers only the holds that the clerk sees here.
 * @param {Member} member
 * @param {Case} [c]
 * @returns {Input}
 */
function shownHolds({ name }, c) {
  const final = session.reference.holds.filter((hold) => !hold.overridable)
    .map((hold) => hold.name);
  const shown = Object.entries(c ? c.hold_reasons : {}).filter(([hold]) => !final.includes(hold));
  const element = shown.map(([, reason]) => h("div", { class: "notice bad" }, reason));
  return { element, read: () => ({ [name]: shown.map(([hold]) => hold) }) };
}

/** @type {Record<string, (member: Member, c?: Case) => Input>} */
const INPUTS = {
  text: (member) => typed(member),
  texts: (member) => typed(member),
  date: day,
  boolean: ticked,
  "boolean-or-null": (member) => chosen(member, choicesOf("yes no"), (value) => value === "yes"),
  choice: (member) => chosen(member, choicesOf((member.choices || []).join(" "))),
  signals,
  holds: shownHolds,
  card: () => intake(2),
  fields: () => ({ element: null, read: () => ({}) }), // the card's input offers paper too
};

/**
 * @param {Action} action
 * @param {Case} [c] none if the action opens the case
 * @returns {Input}
 */
export function memberInputs(action, c) {
  const inputs = action.members.map((member) => INPUTS[member.type](member, c));
  return {
    element: [h("p", {}, action.explanation), inputs.map((one) => one.element)],
    read: () => Object.assign({}, ...inputs.map((one) => one.read())),
  };
}
