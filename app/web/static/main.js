// Shows the page that the address names.

import { hasKey, setKey } from "./api.js";
import { clearError, fill, h, reporting, showError } from "./dom.js";
import { homePage } from "./home.js";
import { planPage } from "./plan.js";

const main = document.getElementById("main");
const signOut = document.getElementById("sign-out");
let shownAddress;

async function show() {
  if (shownAddress !== location.hash && hasUnsaved() && !confirm("Leave this page, and lose the changes that are not saved?")) {
    return history.replaceState(null, "", shownAddress || "#/");
  }
  shownAddress = location.hash;
  const [path, query] = location.hash.slice(1).split("?");
  const [, planId, section, jobId] = /^\/plans\/(\w+)(?:\/(data|jobs)(?:\/(\w+))?)?$/.exec(path) ?? [];
  const page = h("div");
  clearError();
  fill(main, page).focus({ preventScroll: true });
  signOut.hidden = !hasKey();
  document.title = "Planwell";
  try {
    await (planId ? planPage(page, planId, section, jobId, new URLSearchParams(query)) : homePage(page));
  } catch (error) {
    if (page.isConnected) showError(error);
  }
}

const hasUnsaved = () => main.querySelector("[data-unsaved]") !== null;

function signIn() {
  const key = h("input", { type: "password", required: true, size: 30, pattern: "\\s*[!-~]+\\s*", autocomplete: "off" });
  const onsubmit = (event) => {
    event.preventDefault();
    setKey(key.value.trim());
    return show();
  };
  const refused = hasKey() && h("p", { class: "notice bad", role: "alert" }, "That key is unknown or revoked.");
  setKey(null);
  signOut.hidden = true;
  fill(
    main,
    h(
      "form",
      { class: "card narrow", onsubmit },
      h("h1", {}, "Sign in"),
      h("p", { class: "quiet" }, "This service needs an API key. Whoever runs it can make one for you. It is kept until you close this tab."),
      refused,
      h("div", { class: "row" }, h("label", {}, "API key", key), h("button", { class: "primary" }, "Sign in")),
    ),
  );
  key.focus();
}

addEventListener("hashchange", reporting(show));
addEventListener("unauthorized", () => main.querySelector("input[type=password]") || signIn());
addEventListener("beforeunload", (event) => hasUnsaved() && event.preventDefault());
signOut.addEventListener("click", () => {
  setKey(null);
  location.reload();
});
show();
