// Conveniences only: every page and form works without this.
addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target.matches("textarea, select, input:not([type=checkbox])")) return;
  const having = (what) => [...document.querySelectorAll(`main tbody tr:has(${what})`)].filter((row) => row.offsetParent);
  const rows = having("input").length ? having("input") : having("a");
  const step = { j: 1, k: -1 }[event.key];
  if (event.key === "/") document.getElementById("search")?.focus();
  else if (step) rows[rows.indexOf(event.target.closest("tr")) + step]?.querySelector("input, a").focus();
  else return;
  event.preventDefault();
});
addEventListener("change", ({ target }) => {
  if (!target.dataset.ticks) return;
  for (const box of target.form.elements) if (box.name === target.dataset.ticks) box.checked = target.checked;
});
// A second click must not post twice. A page brought back from the history is usable again.
addEventListener("submit", (event) => {
  if (event.target.method !== "post") return;
  if (event.target.ariaBusy) event.preventDefault();
  event.target.ariaBusy = "true";
});
addEventListener("pageshow", () => { for (const form of document.forms) form.ariaBusy = null; });
