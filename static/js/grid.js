// A block of cells that is pasted into a table of fields is spread over them, whole or not at all.

document.addEventListener("paste", (event) => {
  const start = event.target;
  const table = start.closest?.("table.entry");
  const lines = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "").split(/\r?\n/);
  const block = lines.map((line) => line.split("\t"));
  if (!table || block.flat().length < 2) return;
  event.preventDefault();

  const rows = [...table.tBodies[0].rows].map((row) => [...row.querySelectorAll("input")]).filter((row) => row.length);
  const top = rows.findIndex((row) => row.includes(start));
  const left = rows[top].indexOf(start);
  if (block.some((cells, down) => !rows[top + down]?.[left + cells.length - 1])) {
    start.setCustomValidity("Nothing was pasted: from here, the table has too few rows or columns for those cells. Copy only the numbers.");
    start.reportValidity();
    for (const type of ["input", "blur", "paste"]) start.addEventListener(type, () => start.setCustomValidity(""), { once: true });
    return;
  }
  block.forEach((cells, down) => cells.forEach((text, across) => (rows[top + down][left + across].value = text.trim())));
  start.dispatchEvent(new Event("input", { bubbles: true }));
});
