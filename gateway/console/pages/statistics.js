// Volumes, response times, deadlines met and flows.
import { download, get, withQuery } from "./api.js";
import { chart, COLOURS } from "./charts.js";
import { today } from "./dates.js";
import { h } from "./dom.js";
import { messageFilters } from "./exchanges.js";
import { filters, select } from "./forms.js";
import { stateOf } from "./session.js";
import { empty, failure, heading, panel, stateTag, table, workButton } from "./widgets.js";

const MAX_PERIODS = 800;

/** @param {Figures[]} rows @param {string} name */
const sum = (rows, name) => rows.reduce((total, row) => total + (row[name] || 0), 0);

/** @param {number} part @param {number} whole */
const percent = (part, whole) => (whole ? `${Number((100 * part / whole).toFixed(1))} %` : "–");

/**
 * The periods of the charts, quiet ones too.
 * @param {Statistics} s
 * @param {Texts} f
 */
function periodsOf(s, { since, until }) {
  const known = [...new Set([...s.totals, ...s.cases].map((row) => row.period))].sort();
  const daily = s.by === "day";
  /** @type {string[]} */
  const periods = [];
  const day = new Date(until || today());
  if (!daily) day.setUTCDate(1);
  while (periods.length < MAX_PERIODS) {
    const period = day.toISOString().slice(0, daily ? 10 : 7);
    const enough = since ? period < since.slice(0, period.length)
      : periods.length >= (daily ? 14 : 6) && !(period >= known[0]);
    if (enough) return periods;
    periods.unshift(period);
    if (daily) day.setUTCDate(day.getUTCDate() - 1);
    else day.setUTCMonth(day.getUTCMonth() - 1);
  }
  return known;
}

/** @param {Statistics} s */
function tiles({ totals, cases, flows }) {
  const inTime = sum(cases, "notices_in_time");
  return h("div", { class: "tiles" }, Object.entries({
    Messages: sum(totals, "messages").toLocaleString("en"),
    Failures: sum(totals, "failures").toLocaleString("en"),
    Retries: sum(totals, "retries").toLocaleString("en"),
    "Vehicles moved": sum(flows, "vehicles").toLocaleString("en"),
    "Notices in time": percent(inTime, inTime + sum(cases, "notices_late")),
  }).map(([title, figure]) => h("div", {}, h("strong", {}, figure), title)));
}

/** @param {Statistics["flows"]} flows */
function matrix(flows) {
  if (flows.length === 0) return empty("No vehicle moved in this period.");
  const states = [...new Set(flows.flatMap((flow) => [flow.from, flow.to]))].sort();
  const most = Math.max(...flows.map((flow) => flow.vehicles));
  /** @param {string} from @param {string} to */
  const cell = (from, to) => {
    const count = sum(flows.filter((flow) => flow.from === from && flow.to === to), "vehicles");
    return h("td", { class: `heat-${Math.ceil(3 * count / most)}` }, count || "–");
  };
  return h("div", { class: "scroll" }, h("table", { class: "matrix" },
    h("thead", {}, h("tr", {}, h("td"), states.map((code) =>
      h("th", { scope: "col", title: stateOf(code).name }, `to ${code}`)))),
    h("tbody", {}, states.map((from) => h("tr", {},
      h("th", { scope: "row" }, "from ", stateTag(from)), states.map((to) => cell(from, to)))))));
}

/** @param {Statistics} s */
function peerTable({ exchanges, cases, availability }) {
  const peers = [...new Set([...exchanges, ...cases, ...availability].map((row) => row.peer))];
  /** @param {Figures[]} rows @param {string} name */
  const total = (rows, name) => (/** @type {string} */ peer) =>
    sum(rows.filter((row) => row.peer === peer), name);
  return table({
    State: stateTag,
    Availability: (peer) =>
      percent(total(availability, "answered")(peer), total(availability, "heartbeats")(peer)),
    Messages: total(exchanges, "messages"),
    Failures: total(exchanges, "failures"),
    Cases: total(cases, "opened"),
    Confirmed: total(cases, "confirmations_granted"),
    Refused: total(cases, "confirmations_refused"),
    Rejected: total(cases, "rejections"),
    Withdrawn: total(cases, "withdrawals"),
    "Asked back": total(cases, "returns_requested"),
    Returned: total(cases, "returns"),
  }, peers.sort(), "Nothing in this period.");
}

/** @param {Statistics} s @param {Texts} filter @param {AbortSignal} signal */
function report(s, filter, signal) {
  const periods = periodsOf(s, filter);
  /** @param {Figures[]} rows @param {string} name null where a period has no row */
  const over = (rows, name) => periods.map((period) => {
    const found = rows.filter((row) => row.period === period && row[name] !== null);
    return found.length > 0 ? sum(found, name) : null;
  });
  /** @param {string} title @param {string} section @param {Child} content */
  const figure = (title, section, content) => {
    const path = withQuery("/v1/statistics", { ...filter, section });
    const save = workButton("CSV", () => download(path, "text/csv", `${section}.csv`));
    return panel("", h("div", { class: "heading" }, h("h2", {}, title), save), content);
  };
  /** @param {string} direction */
  const volume = (direction) =>
    over(s.exchanges.filter((row) => row.direction === direction), "messages");

  return [
    tiles(s),
    h("div", { class: "halves" },
      figure("Volume", "exchanges", chart({ type: "bar", unit: "messages", periods, series: [
        { label: "Outgoing", colour: COLOURS.blue, data: volume("out") },
        { label: "Incoming", colour: COLOURS.amber, data: volume("in") },
      ] }, signal)),
      figure("Response time", "totals", chart({ type: "line", unit: "ms", periods, series: [
        { label: "Median", colour: COLOURS.blue, data: over(s.totals, "median_ms") },
        { label: "99th percentile", colour: COLOURS.amber, data: over(s.totals, "p99_ms") },
      ] }, signal)),
      figure("Deadlines met", "cases", chart({ type: "bar", unit: "notices", periods, series: [
        { label: "In two months", colour: COLOURS.green, data: over(s.cases, "notices_in_time") },
        { label: "Late", colour: COLOURS.red, data: over(s.cases, "notices_late") },
      ] }, signal)),
      figure("Flows of vehicles", "flows", matrix(s.flows))),
    panel("By state", peerTable(s)),
  ];
}

/** @param {Visit} visit */
export async function statisticsPage(visit) {
  const { element, values } = filters("#/statistics", visit,
    [select("By", "by", { month: "Month", day: "Day" }), messageFilters()]);
  return [
    heading("Statistics", "The address of this page keeps its filters, so it can be shared."),
    element,
    await get("/v1/statistics", values).then((s) => report(s, values, visit.signal), failure),
  ];
}
