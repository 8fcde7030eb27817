import { COMPILERS } from "./hosts.js";
import { runCases } from "./matrix.js";

runCases(COMPILERS);
