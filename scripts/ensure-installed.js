// Lets `npm start` and `npm test` work on a fresh clone: installs the locked dependencies if need be, then builds.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

// `npm ci` builds through the prepare script.
const installed = modified("node_modules/.package-lock.json") > 0 && modified("node_modules/vitest") > 0;
execSync(installed ? "node scripts/build.js" : "npm ci --include=dev", { stdio: "inherit" });
