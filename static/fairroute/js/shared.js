// The page behind a read-only link.

import { Comparison } from "./comparison.js";

new Comparison(document.getElementById("results"));
