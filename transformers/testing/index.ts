/** For tests: the suite that judges a store, and a compiler for trying an enhancer. */
export { storeConformance, type ConformanceCase, type ConformanceOptions } from "../../packages/testing/conformance.js";
export type { Report } from "../report/format.js";
export { compileWith, type Compiled, type CompileOptions } from "./compile-with.js";
