// The frame round the pages, and the way from a URL to a page.
import { Problem, token } from "./api.js";
import { casePage } from "./case.js";
import { casesPage } from "./cases.js";
import { fill, h } from "./dom.js";
import { exchangesPage } from "./exchanges.js";
import { incomingLetterPage } from "./incoming-letter.js";
import { inquiryPage } from "./inquiry.js";
import { languageChooser } from "./labels.js";
import { newCasePage } from "./new-case.js";
import { operationsPage } from "./operations.js";
import { isClerk, loadSession, session } from "./session.js";
import { signInPage } from "./sign-in.js";
import { statisticsPage } from "./statistics.js";
import { failure, heading, loading, stateTag, workButton } from "./widgets.js";
import { worklistPage } from "./worklist.js";

/** @typedef {(visit: Visit) => Child | Promise<Child>} Draw */
/** @type {{name: string, title: string, draw: Draw, drawOne?: Draw, clerks?: boolean}[]} */
const PAGES = [
  { name: "work", title: "To do", draw: worklistPage, clerks: true },
  { name: "new", title: "New case", draw: newCasePage, clerks: true },
  { name: "letter", title: "Incoming letter", draw: incomingLetterPage, clerks: true },
  { name: "cases", title: "Cases", draw: casesPage, drawOne: casePage, clerks: true },
  { name: "inquiry", title: "Inquiry", draw: inquiryPage, clerks: true },
  { name: "statistics", title: "Statistics", draw: statisticsPage },
  { name: "exchanges", title: "Exchanges", draw: exchangesPage },
  { name: "operations", title: "Operations", draw: operationsPage },
];

const main = h("main", { tabindex: "-1" });
const nav = h("nav", { "aria-label": "Pages" });
let showing = new AbortController();
let signedIn = false;

const allowedPages = () => PAGES.filter((page) => !page.clerks || isClerk());

function frame() {
  const { state, user } = session.gateway;
  return [
    h("button", { class: "skip", click: () => main.focus() }, "Skip to the content"),
    h("header", {},
      h("div", { class: "row" }, h("a", { class: "brand", href: "#/" }, "vrx"), stateTag(state)),
      nav,
      h("div", { class: "row account" }, isClerk() && languageChooser(),
        h("span", {}, user.name === user.role ? user.name : `${user.name} (${user.role})`),
        h("button", { click: () => signOut() }, "Sign out"))),
    main,
  ];
}

/** @param {boolean} inPlace keeps the old content until the new has come */
async function showPage(inPlace) {
  showing.abort();
  showing = new AbortController();
  const { signal } = showing;
  const { hash } = location;
  const [path, query] = hash.split("?");
  const [, name, id = ""] = path.split("/");
  const pages = allowedPages();
  const page = name ? pages.find((candidate) => candidate.name === name) : pages[0];
  const draw = page && (id ? page.drawOne : page.draw);
  const refresh = async () => (signedIn && location.hash === hash ? showPage(true) : undefined);

  fill(nav, pages.map((p) =>
    h("a", { href: `#/${p.name}`, "aria-current": p === page && "page" }, p.title)));
  document.title = `${page ? page.title : "No such page"} · vrx ${session.gateway.state}`;
  if (!inPlace) fill(main, loading());

  let content;
  try {
    content = draw
      ? await draw({ id, query: new URLSearchParams(query), signal, refresh })
      : heading("No such page", "It does not exist, or is not open to your role.");
  } catch (error) {
    content = [heading("This page could not be shown", "", workButton("Try again", refresh)),
      failure(error)];
  }
  if (signal.aborted) return;
  fill(main, content);
  const title = main.querySelector("h1");
  if (title) title.focus({ preventScroll: inPlace });
}

/** @param {unknown} [reason] */
function signOut(reason) {
  showing.abort();
  signedIn = false;
  token.forget();
  fill(main);
  document.title = "Sign in · vrx";
  fill(document.body, signInPage(signIn, reason));
}

/** @param {string} value */
async function signIn(value) {
  if (!/^[!-~]+$/.test(value)) throw new Problem(401, "this is not a token");
  token.set(value);
  await loadSession().catch((error) => {
    token.forget();
    throw error;
  });
  signedIn = true;
  fill(document.body, frame());
  await showPage(false);
}

/** A token in a link is taken out of the address bar and the history before anything else. */
function route() {
  const linked = new URLSearchParams(location.hash.slice(1)).get("token");
  if (linked !== null) history.replaceState(null, "", "/");
  const value = linked || token.get();
  if (signedIn && !linked) {
    showPage(false);
  } else if (value) {
    signedIn = false;
    fill(document.body, loading());
    signIn(value).catch(signOut);
  } else {
    signOut();
  }
}

window.addEventListener("hashchange", route);
window.addEventListener("token-refused", () => {
  if (signedIn) signOut(new Problem(401, "the token is no longer valid"));
});
route();
