// Opening a letter in a tab of its own, to read or to print.
import { objectUrl, Problem, withQuery } from "./api.js";
import { h } from "./dom.js";
import { LANGUAGES } from "./labels.js";
import { workButton } from "./widgets.js";

/**
 * The tab gets the letter from memory, so no token is in its address. It inherits the console's
 * content security policy, which admits the letters' style sheet by its digest.
 * @param {string} exchange
 * @param {string} lang empty for the language that is recorded for the recipient
 */
async function openLetter(exchange, lang) {
  const path = withQuery(`/v1/exchanges/${exchange}/letter`, { lang });
  const tab = window.open(await objectUrl(path, "text/html"));
  if (!tab) throw new Problem(0, "the browser blocked the letter's tab; allow pop-ups here");
  return tab;
}

/** @param {string} exchange */
export function letterTools(exchange) {
  const choices = Object.entries({ "": "Recipient's language", ...LANGUAGES });
  const language = h("select", { name: "lang", "aria-label": "Language of the letter" },
    choices.map(([value, text]) => h("option", { value }, text)));
  const open = () => openLetter(exchange, language.value);
  const print = () => open().then((tab) => tab.addEventListener("load", () => tab.print()));
  return h("div", { class: "row" }, language, workButton("Open", open), workButton("Print", print));
}
