// Small conveniences. Every page works without them.

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

function plainNumber(text) {
  const exponent = (raised) => [...raised].map((c) => "0123456789-"[SUPERSCRIPTS.indexOf(c)]).join("");
  return text
    .replaceAll("−", "-")
    .replace(/\s*×\s*10([⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+)$/, (_, raised) => `e${exponent(raised)}`)
    .replace(/(?<=\d)\s(?=\d)/g, "");
}

function csvField(cell) {
  const copy = cell.cloneNode(true);
  copy.querySelectorAll("sup.mark").forEach((mark) => mark.remove());
  copy.querySelectorAll("br").forEach((br) => br.replaceWith(" "));
  return csvText(copy.textContent);
}

function csvText(shown) {
  const text = shown.replace(/\s+/g, " ").trim();
  if (NUMBER.test(plainNumber(text))) return plainNumber(text);
  // A spreadsheet would run text that starts like a formula.
  const inert = /^[=+\-@]/.test(text) ? `'${text}` : text;
  return `"${inert.replaceAll('"', '""')}"`;
}

// The footnotes under a table, by their marks.
function notesOf(table) {
  const notes = new Map();
  let below = (table.closest(".table-wrap") ?? table).nextElementSibling;
  for (; below?.matches(".table-tools, .table-note"); below = below.nextElementSibling) {
    const mark = below.querySelector("sup.mark")?.textContent;
    if (mark) notes.set(mark, below.textContent.slice(mark.length).trim());
  }
  return notes;
}

function downloadCsv(table) {
  const notes = notesOf(table);
  const lines = [...table.rows].map((row) => {
    const fields = [...row.cells].filter((cell) => !cell.matches(".actions")).map(csvField);
    const marks = [...row.querySelectorAll("sup.mark")].flatMap((each) => each.textContent.split(","));
    if (notes.size) fields.push(csvText(row.rowIndex ? marks.map((mark) => notes.get(mark)).join(" ") : "Notes"));
    return fields.join(",");
  });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(["\ufeff", lines.join("\r\n"), "\r\n"], { type: "text/csv" }));
  link.download = `${table.dataset.name || "table"}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}

function offerCsv() {
  for (const table of document.querySelectorAll("table.data:not([data-offered])")) {
    table.dataset.offered = "";
    const wrap = table.closest(".table-wrap") ?? table;
    wrap.tabIndex = wrap.scrollWidth > wrap.clientWidth ? 0 : -1; // to scroll it by keyboard
    if (table.querySelector("td[colspan].muted")) continue;
    const tools = Object.assign(document.createElement("p"), { className: "table-tools" });
    const button = Object.assign(document.createElement("button"), {
      type: "button",
      className: "link",
      textContent: "CSV",
      ariaLabel: "Download this table as CSV",
      onclick: () => downloadCsv(table),
    });
    tools.append(button);
    wrap.after(tools);
  }
}

// Above a long list: a box that narrows it, and one that ticks every row that is left.
function offerFilter(list) {
  const table = list.matches("table");
  const rows = table ? [...list.tBodies[0].rows] : [...list.querySelectorAll("label")].map((label) => label.parentElement);
  const boxes = rows.map((row) => row.querySelector("[type=checkbox]")).filter(Boolean);
  const tools = Object.assign(document.createElement("p"), { className: "list-tools" });
  const all = Object.assign(document.createElement("input"), { type: "checkbox" });
  const shown = () => boxes.filter((box) => !box.closest("[hidden]"));
  const count = document.createElement("output");
  const update = () => {
    const ticked = boxes.filter((box) => box.checked);
    const unseen = ticked.filter((box) => box.closest("[hidden]")).length;
    all.checked = shown().length > 0 && shown().every((box) => box.checked);
    count.value = ticked.length ? `${ticked.length} ticked${unseen ? `, of which the filter hides ${unseen}` : ""}` : "";
  };
  if (rows.length > 7) {
    const filter = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter the list", ariaLabel: "Filter the list" });
    filter.onkeydown = (event) => event.key !== "Enter"; // which would send the form
    filter.oninput = () => {
      const words = filter.value.toLowerCase().split(/\s+/);
      for (const row of rows) row.hidden = !words.every((word) => row.textContent.toLowerCase().includes(word));
      update();
    };
    tools.append(filter);
  }
  if (boxes.length > 2) {
    const label = document.createElement("label");
    label.append(all, " Select all");
    all.onchange = () => {
      for (const box of shown()) box.checked = all.checked;
      update();
    };
    list.addEventListener("change", update);
    tools.append(label, count);
    update();
  }
  if (tools.children.length) (list.closest(".table-wrap") ?? list).before(tools);
}

function showCurrentTab() {
  const tab = document.querySelector(".tabs [aria-current]");
  tab?.closest(".tabs").scrollTo(tab.offsetLeft - innerWidth / 3, 0);
}

function guessZone() {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  for (const select of document.querySelectorAll("select[data-guess-zone]")) {
    if (select.value === "UTC" && [...select.options].some((option) => option.value === zone)) {
      select.value = zone;
    }
  }
}

// Shows that a slow step has begun, and stops an impatient second click from repeating it.
function markBusy(event) {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post") return;
  if (form.dataset.busy) return event.preventDefault();
  form.dataset.busy = "yes";
  event.submitter?.setAttribute("aria-busy", "true");
  setTimeout(clearBusy, 30000); // the reader may have stopped the page from loading
}

function clearBusy() {
  document.querySelectorAll("form[data-busy]").forEach((form) => delete form.dataset.busy);
  document.querySelectorAll("button[aria-busy]").forEach((button) => button.removeAttribute("aria-busy"));
}

// A draft has many comment boxes, and sending one loads the page afresh.
function guardTypedText(event) {
  const boxes = document.querySelectorAll(":is(.report, .editor) form:not([data-busy]) textarea, form:not([data-busy]) .editor textarea");
  const unsaved = (box) => box.form.matches("[data-unsaved]") || box.value.trim() !== box.defaultValue.trim();
  if (![...boxes].some(unsaved)) return;
  event.preventDefault();
  clearBusy();
}

// htmx follows the redirect, and would put the sign-in page in place of what was typed.
function keepPageWhenSignedOut({ detail }) {
  if (!new URL(detail.xhr.responseURL).pathname.endsWith("/accounts/login/")) return;
  detail.shouldSwap = false;
  if (document.getElementById("signed-out")) return;
  const notice = Object.assign(document.createElement("p"), {
    id: "signed-out",
    className: "notice error",
    role: "alert",
    textContent: "You have been signed out, so nothing was saved. Copy what you have typed, then load the page again.",
  });
  document.getElementById("main").prepend(notice);
  notice.scrollIntoView();
}

offerCsv();
document.querySelectorAll("table[data-filter], .checkboxselectmultiple .choices").forEach(offerFilter);
document.querySelector("[data-print]")?.addEventListener("click", () => print());
guessZone();
showCurrentTab();
document.querySelector("[data-focus]")?.focus();
document.addEventListener("htmx:afterSettle", offerCsv);
document.addEventListener("htmx:beforeSwap", keepPageWhenSignedOut);
document.addEventListener("submit", markBusy);
window.addEventListener("pageshow", clearBusy);
window.addEventListener("beforeunload", guardTypedText);
