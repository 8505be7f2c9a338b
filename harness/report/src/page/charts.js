// The charts' switches, and the name of what is under the pointer.
{
  for (const box of document.querySelectorAll("#switches input")) {
    box.addEventListener("change", () => {
      for (const group of document.querySelectorAll(`[data-engine="${box.value}"]`)) {
        group.classList.toggle("off", !box.checked);
      }
    });
  }
  for (const charts of document.querySelectorAll(".charts")) {
    charts.addEventListener("mouseover", ({ target }) => {
      if (target.matches(".tips circle")) byId("tip").textContent = target.textContent;
    });
  }
}
