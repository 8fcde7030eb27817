/** What the user did to a form. A field that was not touched has no edit, and is never written. */
import type { ModelFactory, ModelProperty } from "../../model/index.js";
import { textsIn } from "../http/body.js";
import { searchText } from "../http/parameters.js";
import { Refusal } from "../http/refusal.js";
import { idOf, isRelation, ownProperties, targetOf, type Id } from "../site.js";
import { isCheckbox } from "./field-text.js";
import { textDigest, type Digests, type Snapshot } from "./snapshot.js";

export const ACTION_FIELD = "_action";

/** The names of the inputs that go with a field's own. */
export const COMPANIONS = {
  /** A picker's search text, and the one for which its candidates were listed. */
  find: "_find.",
  found: "_found.",
  /** Each stored member of a to-many that the form listed. */
  member: "_member.",
  /** An upload from an earlier round, since a file input cannot be filled in. */
  kept: "_kept.",
  keptName: "_keptName.",
  remove: "_remove.",
};

export interface Upload {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface Edit {
  readonly text?: string;
  readonly added?: readonly Id[];
  readonly removed?: readonly Id[];
  /** Null removes the stored bytes. */
  readonly upload?: Upload | null;
}

export interface Draft {
  readonly edits: ReadonlyMap<string, Edit>;
  readonly searches: ReadonlyMap<string, string>;
  /** The picker in which the user asked to search, rather than to save. */
  readonly finding?: string | undefined;
}

export const UNTOUCHED: Draft = { edits: new Map(), searches: new Map() };

/** A text key can be chosen, but only for a new record. */
export function isEditable({ name, type, generated, noBinding, inverse }: ModelProperty, { id }: Snapshot): boolean {
  if (name === "id") return id === undefined && type === "string";
  return !generated && !noBinding && inverse === undefined;
}

function membersEdit(form: FormData, property: ModelProperty): Edit | undefined {
  const [chosen, listed] = [property.name, COMPANIONS.member + property.name].map(
    (name) => new Set(textsIn(form, name)),
  );
  const only = (texts: Set<string>, others: Set<string>): Id[] =>
    [...texts]
      .filter((text) => text !== "" && !others.has(text))
      .map((text) => {
        const id = idOf(targetOf(property), text);
        if (id === undefined) throw new Refusal(400, "badParameter", property.name);
        return id;
      });
  const [added, removed] = [only(chosen, listed), only(listed, chosen)];
  return added.length + removed.length > 0 ? { added, removed } : undefined;
}

async function uploadEdit(form: FormData, { name }: ModelProperty): Promise<Edit | undefined> {
  const file = form.get(name);
  if (typeof file === "object" && file && file.size > 0)
    return { upload: { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) } };
  if (form.has(COMPANIONS.remove + name)) return { upload: null };
  const [[kept], [keptName = name]] = [COMPANIONS.kept, COMPANIONS.keptName].map((prefix) =>
    textsIn(form, prefix + name),
  );
  return kept ? { upload: { name: keptName, bytes: Buffer.from(kept, "base64url") } } : undefined;
}

function textEdit(form: FormData, property: ModelProperty, seen: Digests, unset: boolean): Edit | undefined {
  const { name, type, nullable, generated } = property;
  const text = textsIn(form, name).at(-1) ?? (isCheckbox(property) ? "false" : undefined);
  if (text === undefined) return undefined;
  // A new record's field without an initial value takes even the text that it was shown with.
  const needed = unset && !nullable && !generated && (text !== "" || type === "string");
  return needed || textDigest(property, text) !== seen.get(name)?.[1] ? { text } : undefined;
}

export async function draftOf(model: ModelFactory, form: FormData, snapshot: Snapshot, seen: Digests): Promise<Draft> {
  const edits = new Map<string, Edit>();
  const searches = new Map<string, string>();
  const action = textsIn(form, ACTION_FIELD).at(-1);
  let finding: string | undefined;
  for (const property of ownProperties(model).filter((candidate) => isEditable(candidate, snapshot))) {
    const { name, type } = property;
    const unset = snapshot.id === undefined && snapshot.values.get(name) === undefined;
    const edit =
      type === "toMany"
        ? membersEdit(form, property)
        : type === "bytes"
          ? await uploadEdit(form, property)
          : textEdit(form, property, seen, unset);
    if (edit) edits.set(name, edit);
    if (!isRelation(property)) continue;
    const [search, found] = [COMPANIONS.find, COMPANIONS.found].map((prefix) =>
      searchText(textsIn(form, prefix + name)[0], prefix + name),
    );
    searches.set(name, search);
    // The Enter key sends the same button from every input, so a new search text tells where it was pressed.
    if (action === COMPANIONS.find + name || (action === "enter" && search !== found)) finding = name;
  }
  return { edits, searches, finding };
}
