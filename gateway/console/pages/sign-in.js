// The page for a user without a token.
import { h } from "./dom.js";
import { form, input } from "./forms.js";
import { failure, heading, panel } from "./widgets.js";

/** @param {(token: string) => Promise<void>} signIn @param {unknown} reason for being here */
export function signInPage(signIn, reason) {
  const field = input("Token", "token", { type: "password", required: true, autofocus: true });
  const hint = h("p", { class: "hint" }, "An administrator makes one with ",
    h("code", {}, "vrx user add"), ". It is kept until you close this tab.");
  return h("main", { class: "sign-in" }, panel("",
    heading("Sign in to vrx", "The vehicle register exchange gateway"),
    reason ? failure(reason) : null,
    form([field, hint], "Sign in", (values) => signIn(values.token || ""))));
}
