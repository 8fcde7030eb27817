import { tableLog, tracking } from "model-enhancer/tracking";
import { createProject } from "../support/project.js";
import { open } from "../support/watching.js";

export const project = createProject({
  "src/models.ts": `
    import * as m from "model-enhancer";
    import { Hidden, Inverse, Mask, Model, type Int, type Many, type Ref } from "model-enhancer";
    import type { Entry } from "model-enhancer/tracking";
    export class Publisher extends Model { name = "p"; }
    export class Topic extends Model<string> { @Inverse("topics") authors!: Many<Author>; }
    export class Author extends Model {
      first_name?: string;
      last_name = "Poe";
      @Mask age?: Int;
      @Hidden password?: string;
      publisher!: Ref<Publisher | null>;
      topics!: Many<Topic>;
      @Inverse("author", { cascade: true }) quotes!: Many<Quote>;
    }
    export class Quote extends Model { quotation = "q"; author!: Author; }
    @m.NoTracking abstract class Untracked extends Model {}
    export class Visit extends Untracked {}
    abstract class Stamped extends Model {
      edits: Int = 0;
      @m.PreUpdate stamp() { this.edits++; }
    }
    export class Memo extends Stamped {
      text = ""; big?: bigint; at?: Date; bytes?: Uint8Array; data?: { date?: string; masked?: number };
      @m.Version version!: Int;
    }
    @m.ToString("{holder} {pin}")
    export class Card extends Model {
      holder = "";
      @Mask @m.Unique @m.MaxSize(8) pin = "";
      owner?: Author;
      formatRecordTracking({ event, actor, changes }: Entry) {
        if (this.holder === "throws") throw new Error("no layout");
        if (this.holder === "is missing") return undefined;
        return [event, actor, String(this), this.pin, this.owner?.password, JSON.stringify(changes.pin)].join("|");
      }
    }
  `,
}).build();

export const models = await project.import("out/models.js");

/** A tracked database. `blocks` gets each transaction's entries, and `errors` what failed after a commit. */
export async function tracked(store, ...sinks) {
  const [blocks, errors] = [[], []];
  const plugin = tracking({ sinks: [...sinks, tableLog(), (entries) => blocks.push(entries)] });
  const { db } = await open({ store, plugins: [plugin], onError: (error) => errors.push(error) });
  /** The entries that `work` gives. */
  const entriesOf = async (work) => {
    const from = blocks.length;
    await work();
    return blocks.slice(from).flat();
  };
  return { db, blocks, errors, entriesOf };
}

/** `PERSIST Author 1` for each entry. */
export const headlines = (entries) => entries.map(({ event, model, id }) => `${event.slice(5)} ${model} ${id}`);
