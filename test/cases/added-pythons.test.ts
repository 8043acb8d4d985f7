// The predictions for each case, on the interpreters that MAINSPRING_TEST_PYTHONS adds.
import { describe } from "vitest";
import { cases, holdsFor, requirementsOf } from "../support/cases.js";
import { addedPythons } from "../support/pythons.js";
import { testCase } from "./judge.js";

describe.skipIf(addedPythons.length === 0)("on later Pythons", () => {
  for (const python of addedPythons) {
    for (const scenario of cases) {
      if (holdsFor(scenario, python) && requirementsOf(scenario).length === 0)
        testCase(scenario, python, ["explain", "check"]);
    }
  }
});
