// Shows only the descriptions and settings of the chosen methods.
"use strict";

(() => {
  function update() {
    const chosen = [...document.querySelectorAll("[name=methods]:checked")].map((box) => box.value);
    for (const element of document.querySelectorAll("[data-methods]")) {
      const applies = element.dataset.methods.split(" ").some((name) => chosen.includes(name));
      element.hidden = !applies && !element.querySelector(".invalid");
    }
    for (const group of document.querySelectorAll(".settings")) {
      group.hidden = !group.querySelector("[data-methods]:not([hidden])");
    }
  }

  document.addEventListener("change", update);
  addEventListener("pageshow", update);
  update();
})();
