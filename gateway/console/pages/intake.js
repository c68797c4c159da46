// Handing in one part of a certificate, as card files or typed from paper.
import { post, Problem } from "./api.js";
import { cardOf, droppedFiles } from "./card-files.js";
import { certificateView } from "./certificate.js";
import { fill, h } from "./dom.js";
import { input, labelled, select, valuesOf } from "./forms.js";
import { codeOf, label, OWNERSHIP } from "./labels.js";
import { session, stateChoices } from "./session.js";
import { failure, loading } from "./widgets.js";

/**
 * @typedef {object} Intake
 * @property {HTMLElement} element has a "change" event whenever the state may have changed
 * @property {() => object} read gives its part of a body
 * @property {() => string | null} state that issued the part, once it is known
 */

/** @param {number} part */
const nameOf = (part) => (part === 2 ? "Part II" : "Part I");

/** @param {number} part @returns {Intake} */
function cardIntake(part) {
  const preview = h("div", { "aria-live": "polite" });
  const picker = h("input", { type: "file", multiple: true, id: `files-${part}` });
  /** @type {Texts | null} */
  let card = null;
  /** @type {string | null} */
  let state = null;
  let turn = 0;

  /** @param {Child} content */
  function show(content) {
    fill(preview, content);
    preview.dispatchEvent(new Event("change", { bubbles: true }));
  }

  /** @param {File[] | Promise<File[]>} files */
  async function take(files) {
    const mine = ++turn;
    card = state = null;
    show(loading());
    try {
      const read = await cardOf(await files);
      const certificate = await post("/v1/cards/decode", { card: read });
      if (mine !== turn) return;
      if (certificate.part !== part) {
        throw new Problem(400, `this is a ${nameOf(certificate.part)} card`);
      }
      card = read;
      state = certificate.state;
      show(certificateView(certificate));
    } catch (error) {
      if (mine === turn) show(failure(error));
    }
  }

  const zone = h("label", {
    class: "drop",
    dragover: (event) => event.preventDefault(),
    drop: (event) => {
      event.preventDefault();
      take(droppedFiles(event.dataTransfer));
    },
    change: () => {
      const files = [...(picker.files || [])];
      picker.value = "";
      if (files.length > 0) take(files);
    },
  }, picker, h("strong", {}, `Drop the files of ${nameOf(part)} here, or choose them`),
  h("span", { class: "hint" }, "D001, E001, C001 and the rest, their folder, or one XML file"));

  return {
    element: h("div", { class: "stack" }, zone, preview),
    state: () => state,
    read() {
      if (!card) throw new Problem(400, `the card files of ${nameOf(part)} are needed`);
      return part === 2 ? { part2_card: card } : { card };
    },
  };
}

/** @param {Field} field */
function fieldInput({ key, part, type, unit }) {
  const title = [h("b", {}, codeOf(key)), " ", label(part, key), unit && ` (${unit})`];
  if (type === "ownership") return select(title, key, { "": "", ...OWNERSHIP });
  return input(title, key, { type: type === "date" ? "date" : "text", required: key === "E" });
}

/** @param {number} part @param {(field: Field) => boolean} isUsual the others are folded away */
export function typedFields(part, isUsual) {
  const all = session.reference.fields.filter((field) => field.part === part);
  return h("div", { class: "stack" },
    h("p", { class: "hint" }, "Only the VIN (E) is needed. Type the rest as it is printed."),
    h("div", { class: "grid" }, all.filter(isUsual).map(fieldInput)),
    h("details", {}, h("summary", {}, "Optional fields and updates"),
      h("div", { class: "grid" }, all.filter((field) => !isUsual(field)).map(fieldInput))));
}

/** @param {number} part @returns {Intake} */
function paperIntake(part) {
  const typed = typedFields(part, (field) => field.mandatory || field.key === "C.1.2");
  const origin = h("div", { class: "grid" },
    select("Issued by", "from", { "": "Choose a state", ...stateChoices() }, true));
  return {
    element: h("div", { class: "stack" }, part === 1 && origin, typed),
    state: () => valuesOf(origin).from || null,
    read: () => (part === 2
      ? { part2_fields: valuesOf(typed) }
      : { ...valuesOf(origin), fields: valuesOf(typed) }),
  };
}

/**
 * @param {number} part
 * @param {Texts} absences the ways in which Part II may be absent
 * @returns {Intake}
 */
export function intake(part, absences = {}) {
  /** @type {Record<string, Intake>} */
  const ways = { card: cardIntake(part), paper: paperIntake(part) };
  const choices = { card: "Handed in as a card", paper: "Handed in on paper", ...absences };
  const chooser = h("select", { id: `medium-${part}` },
    Object.entries(choices).map(([value, text]) => h("option", { value }, text)));
  const place = h("div", {}, ways.card.element);
  chooser.addEventListener("change", () =>
    fill(place, chooser.value in ways && ways[chooser.value].element));
  return {
    element: h("div", { class: "stack" },
      h("div", { class: "grid" }, labelled(`${nameOf(part)} is`, chooser)), place),
    state: () => (chooser.value in ways ? ways[chooser.value].state() : null),
    read: () => (chooser.value in ways ? ways[chooser.value].read() : { part2: chooser.value }),
  };
}
