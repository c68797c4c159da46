// The labels of a certificate's fields, in the language that the user has chosen.
import { h } from "./dom.js";
import { session } from "./session.js";

export const LANGUAGES = { en: "English", de: "Deutsch", fr: "Français", da: "Dansk" };

/** @type {Texts} */
export const OWNERSHIP = { a: "is the owner", b: "is not the owner", c: "is not named as owner" };

function language() {
  const wanted = localStorage.getItem("labels") || navigator.language.slice(0, 2);
  return wanted in LANGUAGES ? wanted : "en";
}

/** @param {number} part @param {string} key */
export function fieldOf(part, key) {
  const [plain] = key.split("#");
  return session.reference.fields.find((field) => field.part === part && field.key === plain);
}

/**
 * The harmonised code, if the field has one.
 * @param {string} key
 */
export const codeOf = (key) => (/^[A-Z]/.test(key) ? key.split("#")[0] : "");

/** @param {HTMLElement} element */
function translate(element) {
  const { part, key = "" } = element.dataset;
  const field = fieldOf(Number(part), key);
  const lang = language();
  const number = key.includes("#") ? ` ${key.split("#")[1]}` : "";
  const group = field && field.group ? `${field.group[lang]}${number}: ` : "";
  element.lang = lang;
  element.textContent = field ? group + field.labels[lang] : key;
  return element;
}

/** @param {number} part @param {string} key */
export const label = (part, key) =>
  translate(h("span", { "data-part": String(part), "data-key": key }));

/** Changes the labels in place, so that nothing typed is lost. */
export function languageChooser() {
  const options = Object.entries(LANGUAGES).map(([code, name]) =>
    h("option", { value: code, selected: code === language() }, name));
  const select = h("select", { name: "labels" }, options);
  select.addEventListener("change", () => {
    localStorage.setItem("labels", select.value);
    for (const span of document.querySelectorAll("span")) if (span.dataset.key) translate(span);
  });
  return h("label", {}, "Field labels ", select);
}
