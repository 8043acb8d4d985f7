import { type Case, holdsFor } from "../support/cases.js";
import { newestPython, pythons } from "../support/pythons.js";
import { ALL_STEPS, testCase } from "./judge.js";

const distance = ({ minor }) => Math.abs(minor - newestPython.minor);
const byNearness = pythons.toSorted((a, b) => distance(a) - distance(b));

/** Every step of each case, on the interpreter nearest to the default one that the case holds for. */
export function testOnNearest(scenarios: readonly Case[]): void {
  for (const scenario of scenarios) {
    const fitting = byNearness.filter((python) => holdsFor(scenario, python));
    for (const python of process.env.MAINSPRING_TEST_ALL_PYTHONS ? fitting : fitting.slice(0, 1))
      testCase(scenario, python, ALL_STEPS);
  }
}
