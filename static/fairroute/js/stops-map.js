// A map of the depot and the stops, before there is any plan.

import { depotMarker, openMap, stopRadius, text } from "./map.js";

const STOP = { color: "#fff", weight: 1, fillColor: "#0b6b63", fillOpacity: 1 };
const FAR_OFF = { color: "#a8261c", weight: 3, radius: 11, fill: false, interactive: false };
// More labels than this would hide the map.
const MOST_LABELS = 5;

for (const holder of document.querySelectorAll("[data-stops-map]")) {
  const { points, names, farOff } = JSON.parse(
    holder.querySelector("script[type='application/json']").textContent,
  );
  const map = openMap(holder.querySelector(".map"), points);
  const radius = stopRadius(points.length) + 1;
  points.forEach((point, place) => {
    const marker = place
      ? L.circleMarker(point, { ...STOP, radius }).bindTooltip(() => text(names[place]))
      : depotMarker(point, names[0]);
    marker.addTo(map);
  });
  for (const place of farOff) {
    const ring = L.circleMarker(points[place], FAR_OFF).addTo(map);
    if (farOff.length <= MOST_LABELS) {
      ring.bindTooltip(text(`Far off: ${names[place]}`), { permanent: true });
    }
  }
}
