// The front and back of a certificate, after Chapter III.1 of the directive's annexes.
import { h } from "./dom.js";
import { codeOf, label, OWNERSHIP } from "./labels.js";
import { stateOf } from "./session.js";

const PART_I = {
  title: "Part I",
  front: ["A", "B", "I", "C.1.1", "C.1.2", "C.1.3", "C.4"],
  back: "D.1 D.2 D.3 E F.1 G H K P.1 P.2 P.3 Q S.1 S.2".split(" "),
};
const PART_II = { title: "Part II", front: ["A", "B"], back: ["D.1", "D.2", "D.3", "E", "K"] };

/** @param {Certificate} certificate @param {string[]} keys */
function imprint({ part, fields }, keys) {
  return h("dl", {}, keys.map((key) => h("div", {},
    h("dt", { title: label(part, key).textContent }, codeOf(key)),
    h("dd", {}, (key === "C.4" && OWNERSHIP[fields[key]]) || fields[key] || "–"))));
}

/**
 * Shows the data as issued.
 * @param {Certificate} certificate
 * @param {string | null} state
 */
export function cardFaces(certificate, state) {
  const { fields, part } = certificate;
  const layout = part === 2 ? PART_II : PART_I;
  const { mark, name } = stateOf(certificate.state || state);
  const small = ["designation", "authority", "issuing-authority", "document-number"];
  const caveat = () => h("p", { class: "caveat" }, "Not a legal document");
  return h("div", { class: `faces part-${part}` },
    h("div", { class: "face front", role: "group", "aria-label": `${layout.title}, front` },
      h("div", { class: "emblems" },
        h("span", { class: "mark" }, mark),
        h("span", { class: "chip" }),
        h("img", { src: "/console/wheel.svg", alt: "" })),
      h("div", {},
        h("p", {}, "European Community · ", fields["state-name"] || name),
        h("p", { class: "title" }, `${layout.title} of the Registration Certificate`),
        h("p", {}, small.map((key) => fields[key]).filter(Boolean).join(" · ")),
        imprint(certificate, layout.front)),
      caveat()),
    h("div", { class: "face back", role: "group", "aria-label": `${layout.title}, back` },
      imprint(certificate, layout.back), caveat()));
}
