import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { toNodeListener } from "model-enhancer/admin";
import { chromium } from "playwright-core";

const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

/** In CI a missing browser fails the tests instead. */
export const noBrowser = !executablePath && process.env.CI !== "true";
if (noBrowser) process.stderr.write("Skipped the browser tests of the admin pages: chromium is not on PATH.\n");

export function launchBrowser() {
  if (!executablePath) throw new Error("The browser tests need chromium on PATH.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Serves a handler on a free loopback port. */
export async function serve(handler) {
  const server = createServer(toNodeListener(handler)).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
