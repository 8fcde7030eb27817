import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    reporters: ["default", "./test/support/totals-reporter.ts"],
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/postgres-notice.ts"],
    // Most tests wait for a compiler in another process, so no core is kept free.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 180_000,
    // Node itself loads the built package and the compiled projects, so that they share one run time.
    server: { deps: { external: [/\/dist\//, /\/enhance-test-/] } },
  },
});
