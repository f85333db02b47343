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
