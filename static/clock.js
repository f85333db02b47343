// Today and a running clock refresh themselves, unless this tab is hidden or the user has turned that off.
const refreshing = document.querySelector("#refreshing input");
if (refreshing) {
  refreshing.checked = sessionStorage.getItem("clock") !== "still";
  refreshing.addEventListener("change", () => sessionStorage.setItem("clock", refreshing.checked ? "live" : "still"));
  document.addEventListener("htmx:beforeRequest", (event) => {
    if (event.target.matches("#clock, #board") && (document.hidden || !refreshing.checked)) event.preventDefault();
  });
}
