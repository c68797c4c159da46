// Days and instants, in the gateway's time zone.
import { session } from "./session.js";

const DAY = 86400000;

/**
 * Swedish has the order of ISO 8601.
 * @param {string | number} at
 */
export function instant(at) {
  return new Date(at).toLocaleString("sv-SE", { timeZone: session.gateway.time_zone });
}

export const today = () => instant(Date.now()).slice(0, 10);

/** @param {number} days */
export function fromToday(days) {
  return new Date(Date.parse(today()) + days * DAY).toISOString().slice(0, 10);
}

/** @param {string} date */
export const daysUntil = (date) => Math.round((Date.parse(date) - Date.parse(today())) / DAY);

/**
 * "in 3 days", "yesterday".
 * @param {string} date
 */
export function distance(date) {
  return new Intl.RelativeTimeFormat("en", { numeric: "auto" }).format(daysUntil(date), "day");
}
