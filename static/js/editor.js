// Inserts at the cursor of an editor. Without it, the same can be copied or typed.

const boxOf = (tool) => tool.closest(".editor").querySelector("textarea");

function insert(box, before, inside, after, alone) {
  const { selectionStart: start, selectionEnd: end, value } = box;
  const gap = (text) => (alone && text.trim() ? "\n\n".slice(text.match(/\n{0,2}$/)[0].length) : "");
  const opening = gap(value.slice(0, start)) + before;
  const closing = after + gap([...value.slice(end, end + 40)].reverse().join(""));
  box.focus();
  // Unlike setRangeText, this can be undone.
  if (!document.execCommand("insertText", false, opening + inside + closing)) {
    box.setRangeText(opening + inside + closing, start, end, "end");
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }
  if (after) box.setSelectionRange(start + opening.length, start + opening.length + inside.length);
}

for (const button of document.querySelectorAll(".toolbar button")) {
  const { before, after, example = "x", alone } = button.dataset;
  const box = boxOf(button);
  button.onclick = () =>
    insert(box, before, box.value.slice(box.selectionStart, box.selectionEnd) || example, after, alone === "");
}

document.querySelector(".offers")?.addEventListener("click", ({ target }) => {
  const typed = target.closest("[data-insert]")?.textContent;
  if (typed) insert(boxOf(target), "", typed, "", /^(!\[|\{\{place:)/.test(typed));
});

document.querySelector(".offers [type=search]")?.addEventListener("input", ({ target }) => {
  const words = target.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const group of document.querySelectorAll(".offers details")) {
    const items = [...group.querySelectorAll("li")];
    for (const item of items) item.hidden = !words.every((word) => item.textContent.toLowerCase().includes(word));
    group.hidden = items.every((item) => item.hidden);
    group.open = words.length > 0;
  }
});

document.querySelectorAll(".toolbar, .offers [type=search]").forEach((each) => (each.hidden = false));
