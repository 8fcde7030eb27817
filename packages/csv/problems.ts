import { DatabaseError, ModelError } from "../model/errors.js";
import type { Column, Table } from "../sql/table.js";

/** Why a cell cannot be read. The message follows the column's name and never quotes the cell, which may be masked. */
export class Unreadable extends Error {}

/** `row` counts as a spreadsheet does: from 1, with the header, and with one row for a cell of many lines. */
export function rowError(path: string, row: number, problem: string, table?: Table, column?: Column): DatabaseError {
  return new DatabaseError(`${path}, row ${row}: ${problem}`, { model: table?.model, field: column?.field });
}

export function errorCode(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** Puts a failure of the file system in the store's terms, and passes any other on. */
export function explainFileError(directory: string, error: unknown): unknown {
  if (error instanceof ModelError || !(error instanceof Error && "syscall" in error)) return error;
  const remedy = "Check that it is a folder you may use, that the disk has room, and that no program locks its files.";
  return new DatabaseError(`Cannot use the CSV store ${directory}: ${error.message}. ${remedy}`, { cause: error });
}
