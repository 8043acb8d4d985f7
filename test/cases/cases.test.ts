// The cases that need only the standard library.
import { cases, requirementsOf } from "../support/cases.js";
import { testOnNearest } from "./nearest.js";

testOnNearest(cases.filter((scenario) => requirementsOf(scenario).length === 0));
