import { describe, test } from "vitest";
import { storeConformance } from "model-enhancer/testing";
import { stores } from "../support/stores.js";

describe.each(stores)("$name", ({ create }) => {
  for (const { name, run } of storeConformance({ createStore: create })) test(name, run);
});
