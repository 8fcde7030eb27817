/** The work of `enhance admin`. */
import { once } from "node:events";
import { statSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { userInfo } from "node:os";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { findTsconfig } from "get-tsconfig";
import { admin, toNodeListener, type AdminOptions } from "../packages/admin/index.js";
import { shutDown } from "../packages/model/database.js";
import { ModelError } from "../packages/model/errors.js";
import { registeredModels } from "../packages/model/registry.js";
import { sessions } from "../packages/model/session.js";
import { Gate } from "./admin-gate.js";
import { PROBLEMS, WRONG_CALL } from "./terminal.js";

type Exports = Partial<AdminOptions> & { default?: unknown };

/** Runs the module, and gives the options that it exports. */
async function load(module: string): Promise<Omit<AdminOptions, "authorize">> {
  if (/\.[cm]?tsx?$/.test(module)) {
    // The loader would look beside the program, which here is this command.
    process.env.ENHANCE_TSCONFIG ||= findTsconfig(dirname(resolve(module))) ?? "";
    await import(import.meta.resolve("model-enhancer/register"));
  }
  const namespace = (await import(pathToFileURL(resolve(module)).href)) as Exports;
  // What a CommonJS module exports arrives as its default.
  const exported: Exports = typeof namespace.default === "object" ? { ...namespace, ...namespace.default } : namespace;
  const start = exported.default;
  if (typeof start === "function" && !("$model" in start)) await (start as () => unknown)();
  if (sessions.length === 0) {
    const remedy = 'Add await connect({ store: sqlite("app.db") }) to it, and run the "enhance" of its own project.';
    throw new ModelError(`${module} left no database open. ${remedy}`);
  }
  const { only } = sessions[0];
  const all = registeredModels().filter(({ id }) => only?.has(id) ?? true);
  const { models = all.toSorted((a, b) => a.name.localeCompare(b.name)).map(({ type }) => type) } = exported;
  if (models.length === 0) throw new ModelError(`${module} loaded no model. Import the models in it.`);
  const { controls, title, pageSize, maxBodyBytes } = exported;
  return { models, controls, title, pageSize, maxBodyBytes };
}

function loginName(): string {
  try {
    return userInfo().username;
  } catch {
    // In a container, the user may have a number alone.
    return "admin";
  }
}

async function listen(server: Server, port: number): Promise<number> {
  await once(server.listen(port, "127.0.0.1"), "listening").catch((error: NodeJS.ErrnoException) => {
    throw new ModelError(`Cannot listen on port ${port} (${error.code}). Choose another, or leave --port out.`);
  });
  return (server.address() as AddressInfo).port;
}

/** Serves until the process is interrupted, then closes the databases so that their plugins stop. */
export async function serveAdmin(module: string, port: number): Promise<void> {
  if (!statSync(module, { throwIfNoEntry: false })?.isFile()) {
    console.error(`There is no file ${module}. Name a module that imports the models and connects.`);
    process.exitCode = WRONG_CALL;
    return;
  }
  const server = createServer();
  try {
    const options = await load(module);
    const gate = new Gate(await listen(server, port));
    const actor = loginName();
    const pages = admin({ ...options, authorize: (request) => (gate.admits(request) ? actor : null) });
    server.on("request", toNodeListener(gate.guard(pages)));
    const interrupted = Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
    console.log(`Open this link, which works once:\n\n  ${gate.link}\n\nPress Ctrl+C to stop.`);
    await interrupted;
  } catch (error) {
    console.error(error instanceof ModelError ? error.message : error);
    process.exitCode = PROBLEMS;
  }
  server.close();
  server.closeAllConnections();
  for (const session of sessions.toReversed()) await shutDown(session);
  // The module may have left timers or servers of its own running.
  process.stderr.write("", () => process.exit());
}
