// The cases that install real libraries. They are slow, and in a file of their own they run beside the others.
import { cases, requirementsOf } from "../support/cases.js";
import { testOnNearest } from "./nearest.js";

testOnNearest(cases.filter((scenario) => requirementsOf(scenario).length > 0));
