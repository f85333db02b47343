// While the clock runs, the header refreshes itself, unless the user has turned that off in this tab.
const refreshing = document.querySelector("#refreshing input");
if (refreshing) {
  refreshing.checked = sessionStorage.getItem("clock") !== "still";
  refreshing.addEventListener("change", () => sessionStorage.setItem("clock", refreshing.checked ? "live" : "still"));
  document.addEventListener("htmx:beforeRequest", (event) => {
    if (event.target.id === "clock" && !refreshing.checked) event.preventDefault();
  });
}
