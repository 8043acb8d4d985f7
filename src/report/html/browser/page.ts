// The script of every page. Each part starts only if the page has its place.
import { startFilters } from "./filters.js";
import { startMap } from "./map.js";
import { startStepper } from "./stepper.js";

const timeline = document.getElementById("timeline")?.textContent;
if (timeline) startStepper(JSON.parse(timeline));

if (document.getElementById("filters")) {
  const filterBy = startFilters();
  const graph = document.getElementById("graph")?.textContent;
  if (graph) startMap(JSON.parse(graph), filterBy);
}
