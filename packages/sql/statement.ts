import type { StorageType } from "../query/shape.js";
import type { Dialect } from "./dialect.js";
import type { Cell } from "./store.js";

export interface Statement {
  readonly sql: string;
  /** Turns the statement's inputs into its parameters, in the order of the text. */
  params(inputs: readonly unknown[]): Cell[];
}

/** An array that grows takes room for sixteen more, so those that each statement needs are made at their size. */
export function sized<T>(length: number): T[] {
  // oxlint-disable-next-line unicorn/no-new-array -- Array.from is many times slower
  return new Array<T>(length);
}

type Convert = (input: never) => Cell;

/** Hands out marks for parameters. A dialect may repeat or reorder them; `finish` numbers them as they stand. */
export class Parameters {
  readonly #marks: { input: number; type: StorageType | undefined; convert: Convert | undefined }[] = [];

  constructor(readonly dialect: Dialect) {}

  mark(input: number, type?: StorageType, convert?: Convert): string {
    return `\0${this.#marks.push({ input, type, convert }) - 1}\0`;
  }

  /** `expression` is among the cells of the list at `input`. */
  inList(expression: string, input: number, type: StorageType): string {
    const list = this.mark(input, undefined, (cells: Cell[]) => this.dialect.list(cells, type));
    return this.dialect.inList(expression, list, type);
  }

  finish(text: string): Statement {
    const pieces = text.split("\0");
    const used = pieces.filter((_, index) => index % 2 === 1).map((piece) => this.#marks[Number(piece)]);
    used.forEach(({ type }, index) => (pieces[2 * index + 1] = this.dialect.placeholder(index + 1, type)));
    return {
      sql: pieces.join(""),
      params(inputs) {
        const cells = sized<Cell>(used.length);
        for (let index = 0; index < used.length; index++) {
          const { input, convert } = used[index];
          cells[index] = convert ? convert(inputs[input] as never) : (inputs[input] as Cell);
        }
        return cells;
      },
    };
  }
}
