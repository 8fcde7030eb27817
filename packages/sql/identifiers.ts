/** PostgreSQL's limit, applied on every store so that a model has the same names everywhere. */
const MAX_IDENTIFIER_BYTES = 63;

export function quote(name: string): string {
  return `"${name.includes('"') ? name.replaceAll('"', '""') : name}"`;
}

/** `BlogPost` gives `blog_post`, and `HTMLPage` gives `html_page`. */
export function snakeCase(name: string): string {
  // Unicode classes are slow to compile, and this runs for every field as an application starts.
  if (/^[a-z\d_]*$/.test(name)) return name;
  if (/^\w*$/.test(name)) return name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, "_").toLowerCase();
  return name.replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, "_").toLowerCase();
}

/** 32-bit FNV-1a over code points, as 8 hex digits. Stored names depend on it, so it never changes. */
export function digest(text: string): string {
  let hash = 0x811c9dc5;
  for (const character of text) hash = Math.imul(hash ^ character.codePointAt(0)!, 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

/** Cuts an over-long name, and ends it with a digest of the whole so that two long names stay apart. */
export function shorten(name: string): string {
  if (name.length * 3 <= MAX_IDENTIFIER_BYTES || Buffer.byteLength(name) <= MAX_IDENTIFIER_BYTES) return name;
  const characters = [...name];
  while (Buffer.byteLength(characters.join("")) > MAX_IDENTIFIER_BYTES - 9) characters.pop();
  return `${characters.join("")}_${digest(name)}`;
}
