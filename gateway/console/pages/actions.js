// A button for each action that a case allows, and the dialog that asks for what it takes.
import { post } from "./api.js";
import { h } from "./dom.js";
import { form } from "./forms.js";
import { memberInputs } from "./members.js";
import { session } from "./session.js";

/** @param {Case} c @param {Action} action @param {Visit} visit */
function ask(c, action, visit) {
  const inputs = memberInputs(action, c);
  const dialog = h("dialog", { "aria-label": action.title });
  const cancel = h("button", { type: "button", click: () => dialog.close() }, "Cancel");
  /** @param {Texts} _ @param {string} key */
  const submit = async (_, key) => {
    await post(`/v1/cases/${c.id}/${action.name}`, inputs.read(), key);
    dialog.close();
    await visit.refresh();
  };
  dialog.append(h("h2", {}, action.title), form(inputs.element, action.title, submit, cancel));
  dialog.addEventListener("close", () => dialog.remove());
  visit.signal.addEventListener("abort", () => dialog.close());
  document.body.append(dialog);
  dialog.showModal();
}

/** @param {Case} c @param {Visit} visit @param {(action: Action) => boolean} isWanted */
function buttons(c, visit, isWanted) {
  return session.reference.actions
    .filter((action) => c.actions.includes(action.name) && isWanted(action))
    .sort((a, b) => Number(b.main) - Number(a.main))
    .map((action) => h("button", {
      class: action.main && "primary",
      "data-action": action.name,
      click: () => ask(c, action, visit),
    }, action.title));
}

/**
 * A record is an action that takes a reference. Most wait for post that may never come.
 * @param {Action} action
 */
const isSideRecord = ({ main, members }) =>
  !main && members.some(({ name }) => name === "reference");

/** @param {Case} c @param {Visit} visit */
export const actionButtons = (c, visit) => buttons(c, visit, (action) => !isSideRecord(action));

/** @param {Case} c @param {Visit} visit */
export const recordButtons = (c, visit) => buttons(c, visit, isSideRecord);
