export interface CsvOptions {
  /** How long to wait for another writer, in milliseconds. The default is 10,000. */
  readonly busyTimeout?: number | undefined;
  /** How to read a date such as `03/04/2020`. Without it, such a date is an error. */
  readonly dateOrder?: "day-first" | "month-first" | undefined;
  /** How to read a number such as `1,234` where the file does not tell. Without it, such a number is an error. */
  readonly decimalMark?: "." | "," | undefined;
}
