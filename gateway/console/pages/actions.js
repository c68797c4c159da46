// A button for each action that a case allows, and the dialog that asks for what it takes.
import { post } from "./api.js";
import { today } from "./dates.js";
import { h } from "./dom.js";
import { form, input, valuesOf } from "./forms.js";
import { intake } from "./intake.js";
import { session } from "./session.js";

/** @typedef {{element: Child, read: () => object}} Input */

/** @param {Member} member */
const titleOf = ({ label, required }) => (required ? label : `${label} (optional)`);

/** @param {Member} member @param {Texts} more @returns {Input} */
function typed(member, more = {}) {
  const element = input(titleOf(member), member.name, { required: member.required, ...more });
  return { element, read: () => valuesOf(element) };
}

/** @param {Member} member @returns {Input} */
function ticked({ name, label }) {
  const box = h("input", { type: "checkbox", name });
  return { element: h("label", {}, box, " ", label), read: () => ({ [name]: box.checked }) };
}

/**
 * The action covers only the holds that the clerk sees here.
 * @param {Member} member
 * @param {Case} c
 * @returns {Input}
 */
function shownHolds({ name }, c) {
  const final = session.reference.holds.filter((hold) => !hold.overridable)
    .map((hold) => hold.name);
  const holds = c.holds.filter((hold) => !final.includes(hold));
  const element = holds.map((hold) => h("div", { class: "notice bad" }, c.hold_reasons[hold]));
  return { element, read: () => ({ [name]: holds }) };
}

/** @type {Record<string, (member: Member, c: Case) => Input>} by the member's type */
const INPUTS = {
  text: (member) => typed(member),
  texts: (member) => typed(member),
  date: (member) => typed(member, { type: "date", value: today(), max: today() }),
  boolean: ticked,
  holds: shownHolds,
  card: () => intake(2),
  fields: () => ({ element: null, read: () => ({}) }), // the card's input offers paper too
};

/** @param {Case} c @param {Action} action @param {Visit} visit */
function ask(c, action, visit) {
  const inputs = action.members.map((member) => INPUTS[member.type](member, c));
  const dialog = h("dialog", { "aria-label": action.title });
  const cancel = h("button", { type: "button", click: () => dialog.close() }, "Cancel");
  /** @param {Texts} _ @param {string} key */
  const submit = async (_, key) => {
    const body = Object.assign({}, ...inputs.map((one) => one.read()));
    await post(`/v1/cases/${c.id}/${action.name}`, body, key);
    dialog.close();
    await visit.refresh();
  };
  const controls = [h("p", {}, action.explanation), inputs.map((one) => one.element)];
  dialog.append(h("h2", {}, action.title), form(controls, action.title, submit, cancel));
  dialog.addEventListener("close", () => dialog.remove());
  visit.signal.addEventListener("abort", () => dialog.close());
  document.body.append(dialog);
  dialog.showModal();
}

/** @param {Case} c @param {Visit} visit */
export function actionButtons(c, visit) {
  return session.reference.actions.filter((action) => c.actions.includes(action.name))
    .sort((a, b) => Number(b.main) - Number(a.main))
    .map((action) => h("button", {
      class: action.main && "primary", "data-action": action.name,
      click: () => ask(c, action, visit),
    }, action.title));
}
