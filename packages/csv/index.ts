import { resolve } from "node:path";
import { DatabaseError } from "../model/errors.js";
import type { Store } from "../sql/store.js";
import { sqliteDialect } from "../sqlite/dialect.js";
import { CsvDriver } from "./driver.js";
import { Folder } from "./folder.js";
import type { CsvOptions } from "./options.js";
import { explainFileError } from "./problems.js";

export type { CsvOptions };

function checkArguments(
  directory: string,
  { busyTimeout = 0, dateOrder = "day-first", decimalMark = "." }: CsvOptions,
): void {
  if (typeof directory !== "string" || directory === "")
    throw new DatabaseError('csv() takes the path of a folder, as in csv("data").');
  if (!(busyTimeout >= 0)) throw new DatabaseError("busyTimeout must be a number of milliseconds.");
  if (!["day-first", "month-first"].includes(dateOrder))
    throw new DatabaseError('dateOrder must be "day-first" or "month-first".');
  if (![".", ","].includes(decimalMark)) throw new DatabaseError('decimalMark must be "." or ",".');
}

/**
 * A folder with one CSV file for each table. The files may be edited in a spreadsheet, and shared by several processes.
 *
 * @example await connect({ store: csv("data") });
 */
export function csv(directory: string, options: CsvOptions = {}): Store {
  checkArguments(directory, options);
  const path = resolve(directory);
  return {
    name: "csv",
    dialect: sqliteDialect,
    open() {
      try {
        return new CsvDriver(new Folder(path, options));
      } catch (error) {
        throw explainFileError(path, error);
      }
    },
  };
}
