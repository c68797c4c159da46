// One case: where it stands, what can be done, its certificates and its timeline.
import { actionButtons } from "./actions.js";
import { get } from "./api.js";
import { direction, nextStep } from "./case-summary.js";
import { certificateView } from "./certificate.js";
import { clerksWord, lastStep, recordedStatus } from "./clerks-word.js";
import { instant } from "./dates.js";
import { h } from "./dom.js";
import { codeOf, label } from "./labels.js";
import { lettersPanel } from "./letters.js";
import { session } from "./session.js";
import { badge, deadline, facts, failure, heading, panel, words } from "./widgets.js";

const POLL_MILLISECONDS = 1500;

/** @param {Case} c */
function holds(c) {
  const differs = c.status ? c.status.differs : [];
  return c.holds.map((hold) => h("div", { class: "notice bad" },
    h("strong", {}, `${words(hold)}. `), c.hold_reasons[hold],
    hold === "data-differ" &&
      h("ul", {}, differs.map((key) => h("li", {}, h("b", {}, codeOf(key)), " ", label(1, key))))));
}

/** @param {Case} c @returns {[Child, Child]} */
function statusFact(c) {
  const checked = c.status && instant(c.status.checked_at);
  if (!c.status || !c.status.recorded) return ["Status checked", checked];
  const step = lastStep(c, "status-recorded");
  return ["Status recorded", [checked, recordedStatus(step), clerksWord(step)]];
}

/** @param {Case} c */
function summary(c) {
  /** @param {string | null} date */
  const day = (date) => date && (date === c.due ? deadline(date) : date);
  const back = c.return;
  return facts([
    ["State", h("span", { id: "state" }, badge(c.state))],
    ["Channel", words(c.channel)],
    ["Our reference", c.channel === "letter" && h("span", { id: "our-reference" }, c.id)],
    ["Applicant", c.applicant && c.applicant.name],
    ["Former plate", c.plate],
    ["New plate", c.new_plate],
    ["In the register", c.vehicle],
    ["Part II", words(c.part2)],
    ["Confirmation", c.confirmation !== "none" &&
      [badge(c.confirmation), clerksWord(lastStep(c, "confirmation-"))]],
    ["Overridden", c.overridden.map(words).join(", ")],
    statusFact(c),
    ["Withdrawn on", c.withdrawn_on],
    ["Notify by", day(c.deadlines.notify_by)],
    ["Notified on", c.notified_on],
    ["Ask back by", day(c.deadlines.request_return_by)],
    ["Keep until", day(c.deadlines.keep_until)],
    ["Asked back on", back && [back.requested_on, " ", back.late && badge("late", "warn")]],
    ["Tracking", back && back.tracking],
  ]);
}

/** @param {Step} step */
function remarks({ detail = {} }) {
  const { reason, reasons, holds, notes, deadline, date, type, late, forced } = detail;
  return [
    Array.isArray(holds) && holds.map(words).join(", "),
    ...Object.values(notes || {}),
    detail.failure,
    detail.checked_at && `The answer of ${instant(String(detail.checked_at))} served.`,
    forced && "Although it is unlike the notice",
    date && `${deadline ? words(String(deadline)) : "On"} ${date}`,
    type && words(String(type)),
    late && "After the six months",
    ...[reason, reasons].flat().map((text) => text && `“${text}”`),
  ].map((text) => text && h("div", {}, text));
}

/**
 * The posting of a notice moves a case as a receipt does, but nobody has acknowledged anything.
 * @param {Step} step
 */
const titleOf = ({ what, recorded }) =>
  (recorded && what === "notice-acknowledged" ? "Notice posted" : words(what));

/** @param {Case} c */
function timeline(c) {
  return h("ol", { class: "timeline" }, c.history.map((step) => h("li", {},
    h("strong", {}, titleOf(step)),
    h("div", { class: "hint" }, instant(step.at), step.by && ` · ${step.by}`),
    recordedStatus(step), remarks(step), clerksWord(step))));
}

/** @param {Case} c @param {{part: number, medium: string}} stored */
async function partPanel(c, { part, medium }) {
  const state = c.role === "new" ? c.peer : session.gateway.state;
  const origin = { paper: medium === "paper", state };
  const view = await get(`/v1/cases/${c.id}/parts/${part}`)
    .then((certificate) => certificateView(certificate, origin), failure);
  return panel(part === 2 ? "Part II" : "Part I", view);
}

/**
 * Draws the page again when the case moves. It asks the list, which has no personal data, so that
 * an open page does not fill the record of who has looked.
 * @param {Case} c
 * @param {Visit} visit
 */
function watch(c, visit) {
  const look = async () => {
    if (visit.signal.aborted) return;
    if (!document.hidden && !document.querySelector("dialog")) {
      /** @type {{items: Case[]}} */
      const list = await get("/v1/cases", { vin: c.vin, peer: c.peer, order: "desc" })
        .catch(() => ({ items: [] }));
      const moved = list.items.some((o) => o.id === c.id &&
        (o.history.length > c.history.length || String(o.holds) !== String(c.holds)));
      if (moved && !document.querySelector("dialog")) visit.refresh();
    }
    setTimeout(look, POLL_MILLISECONDS);
  };
  setTimeout(look, POLL_MILLISECONDS / 3);
}

/** @param {Visit} visit */
export async function casePage(visit) {
  /** @type {Case} */
  const c = await get(`/v1/cases/${encodeURIComponent(visit.id)}`);
  const parts = await Promise.all(c.parts.map((part) => partPanel(c, part)));
  const next = nextStep(c);
  watch(c, visit);
  return [
    heading(c.vin, ["Moves ", direction(c), next && ` · ${next}`], actionButtons(c, visit)),
    holds(c),
    lettersPanel(c, visit),
    h("div", { class: "columns" },
      h("div", { class: "stack" }, parts.length > 0 ? parts
        : panel("Certificate", h("p", { class: "hint" }, "None is stored with this case."))),
      h("div", { class: "stack side" }, panel("Case", summary(c)),
        panel("Timeline", timeline(c),
          h("a", { href: `#/exchanges?case=${c.id}` }, "The messages of this case")))),
  ];
}
