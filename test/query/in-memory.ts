/** What a query means, worked out on plain objects without any of the product's code. */

const scaled = (text) => {
  const [whole, fraction = ""] = text.split(".");
  return BigInt(whole + fraction.padEnd(40, "0"));
};

function compare(field, a, b) {
  if (field === "price") [a, b] = [scaled(a), scaled(b)];
  else if (typeof a === "string") return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return a < b ? -1 : a > b ? 1 : 0;
}

const read = (row, field) => field.split(".").reduce((value, name) => value?.[name], row) ?? null;

const byLetter = (method) => (text) =>
  [...text].map((letter) => ([...letter[method]()].length === 1 ? letter[method]() : letter)).join("");
const FOLDS = { lower: byLetter("toLowerCase"), upper: byLetter("toUpperCase") };
const blind = (text) => FOLDS.lower(FOLDS.upper(text));

function matches([first, ...rest], letters) {
  if (first === undefined) return letters.length === 0;
  if (first === "%")
    return matches(rest, letters) || (letters.length > 0 && matches([first, ...rest], letters.slice(1)));
  const wanted = first === "\\" && rest.length > 0 ? rest.shift() : first;
  return letters.length > 0 && (first === "_" || wanted === letters[0]) && matches(rest, letters.slice(1));
}

const SIGNS = { "=": [0], "<>": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] };

const all = (results) => (results.includes(false) ? false : results.includes(null) ? null : true);
const negate = (result) => (result === null ? null : !result);
const any = (results) => negate(all(results.map(negate)));

/** True, false, or null where SQL says unknown. */
export function evaluate(condition, row) {
  const { op, field, fold, value, items } = condition;
  const inner = (item) => evaluate(item, row);
  if (op === "and") return all(items.map(inner));
  if (op === "or") return any(items.map(inner));
  if (op === "not") return negate(inner(items[0]));
  if (op === "in") return any(value.map((item) => inner({ ...condition, op: "=", value: item })));
  if (op === "between") return all([">=", "<="].map((sign, at) => inner({ ...condition, op: sign, value: value[at] })));
  const stored = read(row, field);
  if (op === "has") return stored.includes(value);
  if (value === null) return (stored === null) === (op === "=");
  if (stored === null) return null;
  const held = fold ? FOLDS[fold](stored) : stored;
  if (op === "like") return matches([...value], [...held]);
  if (op === "ilike") return matches([...blind(value)], [...blind(held)]);
  return SIGNS[op].includes(compare(field, held, value));
}

/** The ids that a query gives: nulls first, ties in order of id. */
export function expectedIds(rows, condition, order = []) {
  const byOrder = (a, b) => {
    for (const { field, descending } of order) {
      const [left, right] = [read(a, field), read(b, field)];
      const sign = left === null || right === null ? (right === null) - (left === null) : compare(field, left, right);
      if (sign !== 0) return descending ? -sign : sign;
    }
    return a.id - b.id;
  };
  return rows
    .filter((row) => evaluate(condition, row) === true)
    .toSorted(byOrder)
    .map((row) => row.id);
}
