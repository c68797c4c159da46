// A button for each action that a case allows, and the dialog that asks for what it takes.
import { post } from "./api.js";
import { today } from "./dates.js";
import { h } from "./dom.js";
import { form, input, labelled } from "./forms.js";
import { intake } from "./intake.js";
import { words } from "./widgets.js";

/** @typedef {{element: Child, read?: () => object}} Inputs without `read`, its values are sent */
/** @typedef {{title: string, text: string, inputs?: (c: Case) => Inputs, main?: true}} Action */

/** @param {string} title @param {string} name */
const needs = (title, name) => () => ({ element: input(title, name, { required: true }) });
const needsReason = needs("Reason", "reason");
const takesReason = () => ({ element: input("Reason (optional)", "reason") });

/**
 * Only the holds that the clerk sees here are covered.
 * @param {Case} c
 * @returns {Inputs}
 */
function shownHolds(c) {
  const holds = c.holds.filter((hold) => hold !== "part2-missing");
  const list = h("ul", {}, holds.map((hold) => h("li", {}, c.hold_reasons[hold])));
  return { element: [list, needsReason().element], read: () => ({ holds }) };
}

/**
 * The confirmation is refused if a hold comes while the dialog is open.
 * @param {Case} c
 * @returns {Inputs}
 */
function despiteHolds(c) {
  const warnings = c.holds.map((hold) => h("div", { class: "notice bad" }, c.hold_reasons[hold]));
  return { element: [warnings, takesReason().element], read: () => ({ holds: c.holds }) };
}

/** @returns {Inputs} */
function vehicleToMatch() {
  const vehicle = h("input", { name: "vehicle", autocomplete: "off", required: true });
  const force = h("input", { type: "checkbox", id: "force" });
  return {
    element: [labelled("The register's id of the vehicle", vehicle),
      h("label", {}, force, " Even if neither VIN, plate nor document number agrees"),
      input("Reason (needed in that case)", "reason")],
    read: () => ({ vehicle: vehicle.value.trim(), force: force.checked }),
  };
}

/** @type {Record<string, Action>} in the order of the buttons */
const ACTIONS = {
  withdraw: {
    title: "Withdraw the certificate",
    text: "The status is asked again, and the former state is notified. This cannot be undone.",
    main: true,
    inputs: () => ({
      element: [input("New plate (optional)", "new_plate"),
        input("Withdrawn on", "date", { type: "date", value: today(), max: today() })],
    }),
  },
  confirm: {
    title: "Confirm",
    text: "You confirm that the applicant may re-register the vehicle without Part II.",
    main: true,
    inputs: despiteHolds,
  },
  return: {
    title: "Record the return",
    text: "The former state is told that the certificate is on its way.",
    main: true,
    inputs: needs("Tracking number", "tracking"),
  },
  "acknowledge-return": {
    title: "Acknowledge the return",
    text: "The certificate has arrived. This closes the case in both states.",
    main: true,
  },
  close: { title: "Close the case", text: "The certificate need no longer be kept.", main: true },
  "present-part2": {
    title: "Hand in Part II",
    text: "It is compared with Part I and with the former register.",
    inputs: () => intake(2),
  },
  "request-confirmation": {
    title: "Ask for a confirmation",
    text: "Tell the former state why Part II is missing.",
    inputs: needsReason,
  },
  override: {
    title: "Override holds",
    text: "Your name and reason are kept with the case.",
    inputs: shownHolds,
  },
  match: {
    title: "Match a vehicle",
    text: "The vehicle that you name is marked as exported.",
    inputs: vehicleToMatch,
  },
  review: { title: "Record a review", text: "Say what was decided on these.", inputs: shownHolds },
  "check-status": { title: "Check the status", text: "The former register is asked again." },
  "request-return": {
    title: "Ask for the certificate",
    text: "The new state must send it if you ask within six months of the withdrawal.",
    inputs: takesReason,
  },
  refuse: {
    title: "Refuse",
    text: "The new state is told the reason, and may ask again.",
    inputs: needsReason,
  },
  "refuse-return": {
    title: "Refuse the return",
    text: "The request came late, or after the case was closed.",
    inputs: takesReason,
  },
  reject: {
    title: "Reject",
    text: "The case ends, and the former state is told why. This cannot be undone.",
    inputs: needs("Reason", "reasons"),
  },
};

/** @param {Case} c @param {string} name @param {Action} action @param {Visit} visit */
function ask(c, name, action, visit) {
  const inputs = action.inputs ? action.inputs(c) : { element: null };
  const dialog = h("dialog", { "aria-label": action.title });
  const cancel = h("button", { type: "button", click: () => dialog.close() }, "Cancel");
  /** @param {Texts} values @param {string} key */
  const submit = async (values, key) => {
    const body = inputs.read ? { reason: values.reason, ...inputs.read() } : values;
    await post(`/v1/cases/${c.id}/${name}`, body, key);
    dialog.close();
    await visit.refresh();
  };
  dialog.append(h("h2", {}, action.title),
    form([h("p", {}, action.text), inputs.element], action.title, submit, cancel));
  dialog.addEventListener("close", () => dialog.remove());
  visit.signal.addEventListener("abort", () => dialog.close());
  document.body.append(dialog);
  dialog.showModal();
}

/** @param {Case} c @param {Visit} visit */
export function actionButtons(c, visit) {
  const order = Object.keys(ACTIONS);
  return [...c.actions].sort((a, b) => order.indexOf(a) - order.indexOf(b)).map((name) => {
    const action = ACTIONS[name] || { title: words(name), text: "" };
    const click = () => ask(c, name, action, visit);
    return h("button", { class: action.main && "primary", "data-action": name, click },
      action.title);
  });
}
