// A list that grows by a page at a time.
import { get } from "./api.js";
import { fill, h } from "./dom.js";
import { failure, workButton } from "./widgets.js";

/**
 * @template Item
 * @param {string} path
 * @param {Texts} parameters
 * @param {(items: Item[]) => Child} draw
 */
export async function pagedList(path, parameters, draw) {
  const element = h("div", { tabindex: "-1" });
  /** @type {Item[]} */
  const items = [];

  /** @param {string} after */
  async function extend(after) {
    const page = await get(path, { ...parameters, limit: "50", after });
    items.push(...page.items);
    fill(element, draw(items), page.next &&
      h("div", { class: "more" }, workButton("Show more", () => extend(page.next))));
    if (after) element.focus({ preventScroll: true });
  }

  await extend("").catch((error) => fill(element, failure(error)));
  return element;
}
