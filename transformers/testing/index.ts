export * from "../../packages/testing/index.js";
