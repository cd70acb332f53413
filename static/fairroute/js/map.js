// What every map shares. Folium has made the Leaflet map; these functions draw on it.

export const INK = "#1c2527";
const PADDING = [24, 24];

/** The Leaflet map inside a `.map` frame, fitted to the points until the user moves it. */
export function openMap(frame, points) {
  const map = window[frame.dataset.map];
  map.on("focus", () => map.scrollWheelZoom.enable());
  map.on("blur", () => map.scrollWheelZoom.disable());

  let moved = false;
  for (const type of ["pointerdown", "keydown"]) {
    frame.parentElement.parentElement.addEventListener(type, (event) => {
      moved ||= Boolean(event.target.closest(".map"));
    });
  }
  new ResizeObserver(() => {
    if (!frame.clientWidth) return;
    map.invalidateSize({ animate: false });
    if (!moved) map.fitBounds(points, { padding: PADDING, animate: false });
  }).observe(frame);
  return map;
}

/** Leaflet reads a string as HTML, so the user's words go in as an element's text. */
export function text(words) {
  const element = document.createElement("span");
  element.textContent = words;
  return element;
}

export function depotMarker(point, name) {
  const icon = L.divIcon({ className: "depot", iconSize: [14, 14] });
  return L.marker(point, { icon, keyboard: false }).bindTooltip(text(`${name}\nDepot`));
}

/** In pixels: smaller as the map fills up. */
export function stopRadius(count) {
  if (count > 400) return 2;
  return count > 80 ? 3 : 4.5;
}
