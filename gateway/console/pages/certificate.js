// A certificate in full: its verdict, its faces, its updates and every field.
import { cardFaces } from "./card-face.js";
import { h } from "./dom.js";
import { codeOf, fieldOf, label, OWNERSHIP } from "./labels.js";
import { badge, table, words } from "./widgets.js";

/** @type {Record<string, [string, string]>} the tone, and what it means */
const VERDICTS = {
  authentic: ["good", "The issuing state signed these data, and nothing has changed since."],
  untrusted: ["warn", "The signatures fit, but this gateway cannot tell that a state made them."],
  unsigned: ["warn", "A signature or its certificate is missing, so the data could be anyone's."],
  revoked: ["bad", "The key that signed this card has been revoked by its state."],
  invalid: ["bad", "The card has been changed, or was not properly signed. Do not rely on it."],
  paper: ["info", "This was typed in and has no signature. Only the register can vouch for it."],
};

/** @param {number} part @param {Texts} fields */
export function fieldTable(part, fields) {
  const rows = Object.entries(fields).map(([key, text]) => {
    const field = fieldOf(part, key);
    const meaning = field && field.type === "ownership" && OWNERSHIP[text];
    const unit = field && /^[\d.,]+$/.test(text) && field.unit;
    return h("tr", {}, h("td", { class: "code" }, codeOf(key)),
      h("th", { scope: "row" }, label(part, key)),
      h("td", {}, meaning ? `${text} (${meaning})` : text, unit && ` ${unit}`));
  });
  return h("table", { class: "fields" }, h("tbody", {}, rows));
}

/** @param {string} title @param {Child} content */
const fold = (title, content, open = false) =>
  h("details", { open }, h("summary", {}, title), content);

/** @param {Certificate} certificate */
function updates({ part, updates, current }) {
  return fold(`Updates since it was issued (${updates.length})`, [
    updates.map((update) => [
      h("h3", {}, `Update ${update.number}, ${update.date || "undated"} `,
        !update.applied && badge("not-verified", "bad")),
      fieldTable(part, update.fields)]),
    h("h3", {}, "As it now stands"),
    fieldTable(part, current),
  ], true);
}

/** @param {Certificate} certificate */
function checks({ findings, protection, national }) {
  return [
    national.length > 0 && fold(`National data (${national.length})`, table({
      Name: (item) => item.name || item.tag,
      Value: (item) => item.text,
      File: (item) => [item.file, " ",
        protection[item.file] === "none" && badge("unprotected", "warn")],
    }, national, "")),
    findings.length > 0 && fold(`Findings (${findings.length})`, table({
      Level: (finding) => badge(finding.level),
      Where: (finding) => finding.where,
      Finding: (finding) => finding.message,
    }, findings, ""), findings.some((finding) => finding.level === "error")),
    fold("What protects each file", table({
      File: ([file]) => file,
      Protection: ([, how]) => (how === "none" ? badge("nothing", "warn") : words(how)),
    }, Object.entries(protection), "")),
  ];
}

/** @param {Certificate} certificate @param {{paper?: boolean, state?: string}} origin */
export function certificateView(certificate, { paper = false, state } = {}) {
  const verdict = paper ? "paper" : certificate.verdict;
  const [tone, meaning] = VERDICTS[verdict];
  const { part, fields } = certificate;
  return h("div", { class: "certificate" },
    h("p", { class: `notice ${tone}` }, h("strong", {}, `${words(verdict)}. `), meaning),
    cardFaces(certificate, state || null),
    certificate.updates.length > 0 && updates(certificate),
    fold(`All fields (${Object.keys(fields).length})`, fieldTable(part, fields)),
    !paper && checks(certificate));
}
