"use strict";

// Pointing at a route anywhere lights it everywhere.
function light(event) {
  const number = event.target.closest("[data-route]")?.dataset.route;
  document.body.classList.toggle("pointing", number !== undefined);
  for (const part of document.querySelectorAll("[data-route]")) {
    part.classList.toggle("lit", part.dataset.route === number);
  }
}
document.body.addEventListener("pointerover", light);
document.body.addEventListener("focusin", light);

// The maps share one view, so they zoom and pan together.
function linkMaps(section) {
  const CLOSEST = 32;
  const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  const maps = [...section.querySelectorAll("svg")];
  const { width, height } = maps[0].viewBox.baseVal;
  const view = { x: 0.5, y: 0.5, zoom: 1 }; // the centre, as shares of the whole map
  const within = (value, least, most) => Math.min(Math.max(value, least), most);

  function show(right, down, factor = 1) {
    view.zoom = within(view.zoom * factor, 1, CLOSEST);
    const half = 0.5 / view.zoom;
    view.x = within(view.x + right / view.zoom, half, 1 - half);
    view.y = within(view.y + down / view.zoom, half, 1 - half);
    const box = [(view.x - half) * width, (view.y - half) * height, width / view.zoom, height / view.zoom];
    section.classList.toggle("zoomed", view.zoom > 1);
    section.style.setProperty("--shrink", view.zoom ** -0.75);
    for (const map of maps) map.setAttribute("viewBox", box.join(" "));
  }

  section.querySelector(".zoom").hidden = false;
  for (const button of section.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => show(0, 0, Number(button.dataset.zoom)));
  }
  section.addEventListener("keydown", (event) => {
    const step = ARROWS[event.key];
    if (!step || view.zoom === 1) return;
    event.preventDefault();
    show(step[0] / 5, step[1] / 5);
  });
  for (const map of maps) {
    map.addEventListener("pointermove", (event) => {
      if (event.buttons !== 1) return;
      const shown = map.getBoundingClientRect();
      show(-event.movementX / shown.width, -event.movementY / shown.height);
    });
  }
}
const section = document.getElementById("maps");
if (section) linkMaps(section);
