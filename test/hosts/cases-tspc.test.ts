import { PATCHED } from "./hosts.js";
import { runCases } from "./matrix.js";

runCases(PATCHED);
