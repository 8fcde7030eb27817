// Writes docs/diagnostics.md from the catalogue: node scripts/diagnostics-page.js
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { transformSync } from "esbuild";

const GROUPS = {
  1: "Queries",
  2: "Models and fields",
  3: "Annotations",
  4: "Enhancers",
  5: "The project",
  6: "The baseline",
  7: "Hosts",
};

const INTRODUCTION = `<!-- Generated from transformers/diagnostics/catalogue.ts by \`node scripts/diagnostics-page.js\`. -->

# Diagnostics

Each problem that the build finds has a code, a place, a code frame and a remedy. A code never changes its meaning.

\`\`\`text
src/main.ts:9:14 - error ENH1001: User has no field "emial".

9 User.find("byEmial", "x");
               ~~~~~

  Did you mean "email"?
\`\`\`

An error fails the build and leaves earlier output untouched; a warning does neither. Codes that start with \`TS\` are the
compiler's, and an [enhancer](plugins.md) may use codes of its own. [\`enhance check --format\`](ci.md#formats) prints
diagnostics as JSON or for GitHub. Below, \`{name}\` stands for a part of the message that varies.`;

/** Markdown would take a brace or an angle bracket for markup. */
function cell(text) {
  const parts = text.split(/(`[^`]*`|"?\{\w+\}"?)/);
  const written = parts.map((part, at) => {
    if (at % 2 === 0) return part.replace(/[<*_[\\]/g, "\\$&");
    return part.startsWith("`") ? part : part.replace(/\{\w+\}/, "`$&`");
  });
  return written.join("").replaceAll("|", "\\|");
}

export async function diagnosticsPage() {
  const source = readFileSync(new URL("../transformers/diagnostics/catalogue.ts", import.meta.url), "utf8");
  const { code: text } = transformSync(source, { loader: "ts", format: "esm" });
  const { CATALOGUE, WARNINGS } = await import(`data:text/javascript;base64,${Buffer.from(text).toString("base64")}`);
  const groups = new Map();
  const entries = Object.entries(CATALOGUE).toSorted(([, [a]], [, [b]]) => a.localeCompare(b));
  for (const [name, [code, message, remedy, meaning]] of entries) {
    const title = GROUPS[code[3]] ?? `ENH${code[3]}000 and up`;
    const advice = remedy === "{remedy}" ? "Depends on the case, and is printed with it." : remedy;
    const row = `| ${code}${WARNINGS.includes(name) ? " (warning)" : ""} | ${cell(meaning ?? message)} | ${cell(advice)} |`;
    groups.set(title, [...(groups.get(title) ?? []), row]);
  }
  const head = "| Code | Problem | Remedy |\n| --- | --- | --- |";
  const sections = [...groups].map(([title, rows]) => `## ${title}\n\n${head}\n${rows.join("\n")}`);
  return `${[INTRODUCTION, ...sections].join("\n\n")}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(new URL("../docs/diagnostics.md", import.meta.url), await diagnosticsPage());
