import { InvalidArgumentError, type Command } from "commander";

function portOf(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("A port is a number up to 65535.");
}

export function adminCommand(program: Command): void {
  program
    .command("admin")
    .description("serve pages to see and edit the data, on this machine only")
    .argument("<module>", "a JavaScript or TypeScript file that imports the models and connects")
    .option("--port <number>", "the port on 127.0.0.1 (default: a free one)", portOf)
    .action(async (module: string, { port = 0 }: { port?: number }) => {
      const { serveAdmin } = await import("./admin-server.js");
      await serveAdmin(module, port);
    });
}
