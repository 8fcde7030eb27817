import { BUNDLERS } from "./hosts.js";
import { runCases } from "./matrix.js";

runCases(BUNDLERS);
