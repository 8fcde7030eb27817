import remapping from "@jridgewell/remapping";
import type { OutputFile } from "../compiler/compiler.js";
import type { EditedText, SourceMap } from "./text.js";

const INLINE = /(?<=\/\/# sourceMappingURL=data:application\/json;base64,)[\w+/=]+(?=\s*$)/;

/** The compiler's map leads to the edited text. This leads it on to the user's, and keeps the compiler's paths. */
function compose(json: string, edited: EditedText): string {
  const outer = JSON.parse(json) as SourceMap;
  const inner = edited.decodedMap();
  const { mappings, names } = remapping([{ ...outer, sourceRoot: "" }, inner] as never, () => null, true);
  return JSON.stringify({ ...outer, names, mappings, sourcesContent: outer.sourcesContent && inner.sourcesContent });
}

/** Points the source maps of an edited file's output, separate or inline, at the user's own lines. */
export function withOriginalPositions(output: OutputFile, edited: EditedText): OutputFile {
  const content = String(output.content);
  if (/\.[cm]?jsx?\.map$/.test(output.path)) return { ...output, content: compose(content, edited) };
  if (!/\.[cm]?jsx?$/.test(output.path)) return output;
  const recode = (data: string): string =>
    Buffer.from(compose(Buffer.from(data, "base64").toString(), edited)).toString("base64");
  return { ...output, content: content.replace(INLINE, recode) };
}
