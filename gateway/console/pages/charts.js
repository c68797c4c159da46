// A chart over periods, with its figures as a table for those who cannot see it.
import { h } from "./dom.js";
import { empty, table } from "./widgets.js";

export const COLOURS = { blue: "#2456b3", green: "#2f8132", red: "#c0362c", amber: "#c98200" };

/** @typedef {{label: string, colour: string, data: (number | null)[]}} Series */

/**
 * Bars are stacked.
 * @param {{type: "bar" | "line", unit: string, periods: string[], series: Series[]}} plan
 * @param {AbortSignal} signal ends the chart's life
 */
export function chart({ type, unit, periods, series }, signal) {
  if (signal.aborted || !series.some(({ data }) => data.some(Boolean))) {
    return empty("Nothing in this period.");
  }
  const canvas = h("canvas", { role: "img", "aria-label": `Chart of ${unit}; the figures follow` });
  const frame = h("div", { class: "chart" }, canvas);
  const stacked = type === "bar";
  const datasets = series.map(({ label, colour, data }) => ({
    label, data, backgroundColor: colour, borderColor: colour, maxBarThickness: 48, pointRadius: 4,
  }));
  const drawn = new window.Chart(canvas, {
    type,
    data: { labels: periods, datasets },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: "index", intersect: false },
      plugins: { legend: { position: "bottom", labels: { boxWidth: 12 } } },
      scales: {
        x: { stacked, offset: true, grid: { display: false }, ticks: { maxTicksLimit: 6 } },
        y: { stacked, min: 0, ticks: { precision: 0 }, title: { display: true, text: unit } },
      },
    },
  });
  signal.addEventListener("abort", () => drawn.destroy());

  /** @type {Record<string, (index: number) => Child>} */
  const columns = { Period: (index) => periods[index] };
  for (const { label, data } of series) columns[label] = (index) => data[index];
  return [frame,
    h("details", {}, h("summary", {}, "Figures"), table(columns, [...periods.keys()], ""))];
}
