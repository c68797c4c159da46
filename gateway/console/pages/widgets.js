// The parts that pages are made of.
import { Problem } from "./api.js";
import { daysUntil, distance } from "./dates.js";
import { fill, h } from "./dom.js";
import { stateOf } from "./session.js";

const TONES = {
  good: "notified granted delivered received found available posted",
  warn: "pending return-requested queued sent unavailable warning withdrawn unsent",
  bad: "rejected refused parked failed error unreachable",
  info: "open returned",
};

/**
 * "part2-missing" becomes "Part II missing".
 * @param {string} code
 */
export function words(code) {
  const text = code.replace(/[-_]/g, " ").replace("part2", "Part II");
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {string} codes with blanks between them @returns {Texts} */
export const choicesOf = (codes) => Object.fromEntries(codes.split(" ").map((c) => [c, words(c)]));

/** @param {string} code @param {string} [tone] */
export function badge(code, tone) {
  const [usual] = Object.entries(TONES).find(([, codes]) => codes.split(" ").includes(code)) || [];
  return h("span", { class: `badge ${tone || usual || ""}` }, words(code));
}

/** @param {string} code */
export function stateTag(code) {
  const { mark, name } = stateOf(code);
  return h("span", { class: "state" }, h("b", { "aria-hidden": "true" }, mark), name);
}

/**
 * A date, and how far off it is.
 * @param {string} date
 * @param {number} near in days
 */
export function deadline(date, near = 14) {
  const days = daysUntil(date);
  const tone = days < 0 ? "bad" : "warn";
  return [h("time", {}, date), " ",
    days <= near && h("span", { class: `badge ${tone}` }, distance(date))];
}

/** @param {string} title @param {Child} lead @param {...Child} tools */
export function heading(title, lead, ...tools) {
  return h("div", { class: "heading" },
    h("div", {}, h("h1", { tabindex: "-1" }, title), h("p", {}, lead)),
    h("div", { class: "row" }, tools));
}

/** @param {string} title @param {...Child} children */
export const panel = (title, ...children) =>
  h("section", { class: "panel" }, title && h("h2", {}, title), children);

/** @param {string} text */
export const empty = (text) => h("p", { class: "empty" }, text);
export const loading = () => h("p", { class: "empty loading", role: "status" }, "Loading…");

/**
 * What is not the gateway's refusal is a fault of ours, and is logged.
 * @param {unknown} error
 */
export function failure(error) {
  if (!(error instanceof Problem)) console.error(error);
  const text = error instanceof Error ? error.message : String(error);
  return h("p", { class: "notice bad", role: "alert" }, text[0].toUpperCase(), text.slice(1));
}

/**
 * Leaves out the rows that have no value.
 * @param {[Child, Child][]} rows
 */
export function facts(rows) {
  const given = rows.filter(([, value]) => value);
  return h("dl", { class: "facts" },
    given.map(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]));
}

/**
 * @template Item
 * @param {Record<string, (item: Item) => Child>} columns by their titles
 * @param {Item[]} items
 * @param {string} none what to say if there are no items
 */
export function table(columns, items, none) {
  if (items.length === 0) return empty(none);
  const titles = Object.keys(columns);
  const rows = items.map((item) =>
    h("tr", {}, titles.map((title) => h("td", { "data-title": title }, columns[title](item)))));
  return h("div", { class: "scroll" }, h("table", { class: "list" },
    h("thead", {}, h("tr", {}, titles.map((title) => h("th", { scope: "col" }, title)))),
    h("tbody", {}, rows)));
}

/**
 * Shows that it is at work, and how it failed.
 * @param {string} text
 * @param {() => any} work
 */
export function workButton(text, work) {
  const outcome = h("span");
  const button = h("button", { type: "button" }, text);
  button.addEventListener("click", async () => {
    if (button.hasAttribute("aria-busy")) return;
    button.setAttribute("aria-busy", "true");
    fill(outcome);
    try {
      await work();
    } catch (error) {
      fill(outcome, failure(error));
    }
    button.removeAttribute("aria-busy");
  });
  return h("span", {}, button, outcome);
}
