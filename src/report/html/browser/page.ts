// The script of both pages.
import { startFilters } from "./filters.js";
import { startStepper } from "./stepper.js";

const timeline = document.getElementById("timeline")?.textContent;
if (timeline) startStepper(JSON.parse(timeline));
else startFilters();
