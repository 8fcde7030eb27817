#!/usr/bin/env node
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { Command, CommanderError } from "commander";
import { ProjectError } from "../transformers/diagnostics/diagnostic.js";
import { adminCommand } from "./admin.js";
import { adoptCommand } from "./adopt.js";
import { buildCommand } from "./build.js";
import { checkCommand } from "./check.js";
import { explainCommand } from "./explain.js";
import { initCommand } from "./init.js";
import { newPluginCommand } from "./new-plugin.js";
import { schemaCommand } from "./schema.js";
import { statusCommand } from "./status.js";
import { printDiagnostics, WRONG_CALL } from "./terminal.js";

const { version } = createRequire(import.meta.url)("../package.json") as { version: string };

// A build runs much code briefly. Node 20 spends a third of its processor time optimising that, on a core which the
// compiler needs. Later versions of V8 have a cheaper tier for such code, and no such flag.
if (process.versions.v8.startsWith("11.")) setFlagsFromString("--interrupt-budget=1500000");

const program = new Command("enhance")
  .description("Turns plain TypeScript classes into data models.")
  .version(version)
  .exitOverride();

// A command loads what only it needs inside its action, so that a build starts quickly.
const commands = [
  buildCommand,
  checkCommand,
  statusCommand,
  explainCommand,
  initCommand,
  adoptCommand,
  newPluginCommand,
  schemaCommand,
  adminCommand,
];
for (const define of commands) define(program);

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : WRONG_CALL;
  else if (error instanceof ProjectError) printDiagnostics(error.diagnostics);
  else throw error;
});
