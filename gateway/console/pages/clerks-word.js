// What a clerk has recorded is marked as such, so that nobody takes it for a signed answer.
import { h } from "./dom.js";
import { badge, words } from "./widgets.js";

/**
 * Nothing for a step that is no record.
 * @param {Step} [step]
 */
export function clerksWord(step) {
  if (!step || !step.recorded) return null;
  const { reference } = step.detail || {};
  return h("div", { class: "clerks-word" }, h("span", { class: "badge warn" }, "Clerk's word"),
    " Not a signed answer.",
    reference && h("div", {}, "Reference: ", h("bdi", {}, `${reference}`)));
}

/**
 * What the clerk read in the former state's answer.
 * @param {Step} [step]
 */
export function recordedStatus(step) {
  const { result, signals, part2_issued: issued } = (step && step.detail) || {};
  if (!result || !Array.isArray(signals)) return null;
  return [
    h("div", {}, words(String(result)), signals.length > 0
      ? signals.map((signal) => [" ", badge(signal, "bad")]) : ", no signals"),
    typeof issued === "boolean" && h("div", {}, `Part II was ${issued ? "" : "not "}issued`),
  ];
}

/** @param {Case} c @param {string} prefix of the step's name */
export const lastStep = (c, prefix) =>
  c.history.filter(({ what }) => what.startsWith(prefix)).pop();
