// Shows the answer to a trial's form, and asks again whenever the form changes.
"use strict";

(() => {
  const form = document.querySelector("[data-trial]");
  if (!form) return;
  const answer = document.querySelector("[data-trial-answer]");
  const status = document.querySelector("[data-trial-status]");
  const panel = form.closest("details");
  const POLL_MILLISECONDS = 300;
  const choices = () => new URLSearchParams(new FormData(form)).toString();

  let asking = false;
  let poll = 0;

  function fault(words) {
    return `<p class="notice error"><span data-said>${words}</span> <button type="button" class="link" data-again>Try again</button></p>`;
  }

  async function fetchAnswer(body) {
    const headers = { "Content-Type": "application/x-www-form-urlencoded", "HX-Request": "true" };
    try {
      const response = await fetch(form.action, { method: "POST", headers, body });
      if (response.redirected) return fault("You have been signed out. Load the page again.");
      return response.ok ? await response.text() : fault("The site gave no answer. Load the page again.");
    } catch {
      return fault("The site cannot be reached.");
    }
  }

  // One request at a time, and an answer is shown only if the form still says what was asked.
  async function ask(waiting = false) {
    clearTimeout(poll);
    if (!waiting) answer.ariaBusy = "true";
    if (asking) return;
    asking = true;
    const asked = choices();
    const html = await fetchAnswer(waiting ? `${asked}&waiting=` : asked);
    asking = false;
    if (asked !== choices()) return ask();
    show(html);
    if (answer.querySelector("[data-waiting]")) poll = setTimeout(ask, POLL_MILLISECONDS, true);
  }

  function show(html) {
    htmx.swap(answer, html, { swapStyle: "innerHTML", swapDelay: 0, settleDelay: 0 });
    answer.ariaBusy = "false";
    const said = answer.querySelector("[data-said]")?.textContent ?? "";
    if (status.textContent !== said) status.textContent = said;
  }

  form.addEventListener("change", () => ask());
  form.addEventListener("submit", (event) => event.preventDefault());
  answer.addEventListener("click", (event) => {
    if (!event.target.matches("[data-again]")) return;
    form.querySelector("select")?.focus(); // the button is about to go
    ask();
  });
  panel?.addEventListener("toggle", () => {
    if (!panel.open) return;
    panel.scrollIntoView(); // or the answer would come below the window's edge
    ask();
  });
  if (!panel || panel.open) ask();
})();
