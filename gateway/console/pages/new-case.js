// Opening a case.
import { post } from "./api.js";
import { fill, h } from "./dom.js";
import { form, input } from "./forms.js";
import { intake } from "./intake.js";
import { isPeer, loadPeers, session, stateOf } from "./session.js";
import { heading, panel } from "./widgets.js";

/** @param {string | null} state */
const goesByLetter = (state) => state !== null && state !== session.gateway.state && !isPeer(state);

/** @param {string | null} state */
function channelNotice(state) {
  return goesByLetter(state) && h("p", { class: "notice info" },
    h("strong", {}, `${stateOf(state).name} is not a peer, so this case goes by letter. `),
    "You print and send its letters, and record the answers.");
}

export async function newCasePage() {
  await loadPeers();
  const first = intake(1);
  const channel = h("div", { id: "channel", "aria-live": "polite" });
  first.element.addEventListener("change", () => fill(channel, channelNotice(first.state())));
  const second = intake(2, { missing: "Missing", "not-issued": "Said never to have been issued" });
  const applicant = h("div", { class: "grid" }, input("Name", "applicant", { required: true }));
  const steps = [
    panel("1. Part I", channel, first.element),
    panel("2. Part II", second.element),
    panel("3. Applicant", applicant),
  ];
  return [
    heading("New case", "A vehicle comes to us. Its former state is asked for its status."),
    form(steps, "Open the case", async (values, key) => {
      const body = {
        ...first.read(),
        ...second.read(),
        channel: goesByLetter(first.state()) ? "letter" : "network",
        applicant: { name: values.applicant },
      };
      location.hash = `#/cases/${(await post("/v1/cases", body, key)).id}`;
    }),
  ];
}
