export * from "../../packages/testing/index.js";
export type { Report } from "../report/format.js";
export { compileWith, type Compiled, type CompileOptions } from "./compile-with.js";
