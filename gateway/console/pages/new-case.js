// Opening a case.
import { post } from "./api.js";
import { h } from "./dom.js";
import { form, input } from "./forms.js";
import { intake } from "./intake.js";
import { heading, panel } from "./widgets.js";

export function newCasePage() {
  const first = intake(1);
  const second = intake(2, { missing: "Missing", "not-issued": "Said never to have been issued" });
  const applicant = h("div", { class: "grid" }, input("Name", "applicant", { required: true }));
  const steps = [
    panel("1. Part I", first.element),
    panel("2. Part II", second.element),
    panel("3. Applicant", applicant),
  ];
  return [
    heading("New case", "Opening a case checks the vehicle's status with its former state."),
    form(steps, "Open the case", async (values, key) => {
      const body = { ...first.read(), ...second.read(), applicant: { name: values.applicant } };
      location.hash = `#/cases/${(await post("/v1/cases", body, key)).id}`;
    }),
  ];
}
