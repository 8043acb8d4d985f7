// What ships: undeclared dependencies, other versions of Python and wheels, beside peers and beside CPython.
import { compareOnFaults } from "../ships/faults.js";
import { compareOnPackages } from "../ships/packages.js";
import { installTools } from "../ships/tools.js";

export async function run(): Promise<void> {
  installTools();
  compareOnFaults();
  await compareOnPackages();
}
