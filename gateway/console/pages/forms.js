// Inputs, forms that change something, and filters that live in the URL.
import { withQuery } from "./api.js";
import { fill, h } from "./dom.js";
import { failure } from "./widgets.js";

/** @param {Child} title @param {HTMLElement} control */
export const labelled = (title, control) =>
  h("label", { class: "field" }, h("span", {}, title), control);

/** @param {Child} title @param {string} name @param {Record<string, string | boolean>} more */
export const input = (title, name, more = {}) =>
  labelled(title, h("input", { name, autocomplete: "off", ...more }));

/** @param {Child} title @param {string} name @param {Texts} choices */
export function select(title, name, choices, required = false) {
  const options = Object.entries(choices).map(([value, text]) => h("option", { value }, text));
  return labelled(title, h("select", { name, required }, options));
}

/**
 * The named controls that are not empty.
 * @param {HTMLElement} within
 * @returns {Texts}
 */
export function valuesOf(within) {
  const controls = [...within.querySelectorAll("input"), ...within.querySelectorAll("select")];
  const pairs = controls.map((control) => [control.name, control.value.trim()]);
  return Object.fromEntries(pairs.filter(([name, value]) => name && value));
}

/**
 * The idempotency key stays the same until the form succeeds, so a retry cannot act twice.
 * @param {Child} controls
 * @param {string} verb
 * @param {(values: Texts, key: string) => Promise<unknown>} submit
 * @param {...Child} buttons
 */
export function form(controls, verb, submit, ...buttons) {
  const outcome = h("div");
  const button = h("button", { class: "primary", type: "submit" }, verb);
  const element = h("form", { class: "stack" }, controls, outcome,
    h("div", { class: "row" }, button, buttons));
  let key = crypto.randomUUID();
  const renewKey = () => (key = crypto.randomUUID());
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (button.hasAttribute("aria-busy")) return;
    button.setAttribute("aria-busy", "true");
    fill(outcome);
    try {
      await submit(valuesOf(element), key).then(renewKey);
    } catch (error) {
      fill(outcome, failure(error));
    }
    button.removeAttribute("aria-busy");
  });
  return element;
}

/**
 * Sets the controls from the URL. `values` are those that the controls took.
 * @param {string} page
 * @param {Visit} visit
 * @param {Child} controls
 */
export function filters(page, visit, controls) {
  const element = h("form", { class: "panel filters", role: "search" }, controls,
    h("div", { class: "row" }, h("button", { class: "primary" }, "Apply"),
      h("a", { href: page }, "Reset")));
  for (const [name, value] of visit.query) {
    const control = element.elements.namedItem(name);
    if (control instanceof HTMLInputElement || control instanceof HTMLSelectElement) {
      control.value = value;
    }
  }
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    const target = withQuery(page, valuesOf(element));
    if (location.hash === target) visit.refresh();
    else location.hash = target;
  });
  return { element, values: valuesOf(element) };
}
