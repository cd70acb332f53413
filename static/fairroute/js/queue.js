// Keeps the queue page current.

import { ask, pause, updateRegions } from "./regions.js";

const EVERY_MS = 2000;

for (;;) {
  await pause(EVERY_MS);
  if (document.hidden) continue;
  try {
    updateRegions(await (await ask(location.href)).text());
  } catch {
    // `ask` has shown the notice, and the next round tries again.
  }
}
