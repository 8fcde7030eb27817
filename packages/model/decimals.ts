const DECIMAL = /^([+-]?)(\d{0,1000})(?:\.(\d{0,1000}))?$/;

/** The stored form of a decimal, or undefined if it is none. Trailing zeros stay; `+`, leading zeros and `-0` go. */
export function normalDecimal(text: string): string | undefined {
  const match = DECIMAL.exec(text);
  if (!match || !(match[2] || match[3])) return undefined;
  const digits = (match[2].replace(/^0+/, "") || "0") + (match[3] ? `.${match[3]}` : "");
  return match[1] === "-" && /[1-9]/.test(digits) ? `-${digits}` : digits;
}

function scaled(value: unknown): [digits: bigint, exponent: number] | undefined {
  const [mantissa, exponent = "0"] = typeof value === "number" ? String(value).split("e") : [String(value)];
  const [whole, fraction = ""] = normalDecimal(mantissa)?.split(".") ?? [];
  return whole === undefined ? undefined : [BigInt(whole + fraction), Number(exponent) - fraction.length];
}

/** Compares numbers, bigints and decimals exactly. Gives NaN if one of them is none of these. */
export function compareNumbers(a: unknown, b: unknown): number {
  if (typeof a === "number" && typeof b === "number") return a === b ? 0 : a - b;
  const [left, right] = [scaled(a), scaled(b)];
  if (left && (b === Infinity || b === -Infinity)) return -b;
  if (!left || !right) return NaN;
  const least = Math.min(left[1], right[1]);
  return Number(left[0] * 10n ** BigInt(left[1] - least) - right[0] * 10n ** BigInt(right[1] - least));
}
