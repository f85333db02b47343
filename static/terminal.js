document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-tick-all]")) {
    for (const box of target.form.querySelectorAll("[name=number]")) box.checked = target.checked;
  }
});

// The menu keeps its sections as the user left them.
for (const section of document.querySelectorAll("nav details")) {
  const heading = section.querySelector("summary");
  const key = `menu ${heading.textContent}`;
  const kept = localStorage.getItem(key);
  if (kept && !("current" in section.dataset)) section.open = kept === "open";
  heading.addEventListener("click", () => localStorage.setItem(key, section.open ? "shut" : "open"));
}

// Ctrl+K puts the cursor in the box that goes to a function, which completes the menu's names.
const go = document.querySelector("#go");
if (go) {
  for (const code of document.querySelectorAll("nav a kbd")) {
    go.list.append(new Option(code.textContent, code.previousSibling.textContent));
  }
  document.addEventListener("keydown", (event) => {
    if (event.key !== "k" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    if (!go.offsetWidth) go.closest("nav").showPopover();
    go.focus();
  });
}
