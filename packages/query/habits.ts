/** What to write in place of a spelling from SQL, JavaScript, TypeORM, Prisma or Spring Data. */

type Advice = readonly (readonly [habit: RegExp, remedy: string])[];

const SIGNS: Advice = [
  [/^['"]/, "Close the quote."],
  [/^[&|]/, 'Join conditions with "and" and "or".'],
  [/^[@{]/, "Write a parameter as ?, ?1 or :name."],
  [/^:\.\.\./, 'Write "in :name", and pass an array.'],
  [/^%/, "Put a pattern in single quotes, or pass it as an argument."],
  [/^;\s*$/, "Remove it."],
];

const OPTIONS: Advice = [
  [/^where$/, "Pass the filter itself, without { where }."],
  [/^(order|orderBy)$/, "Call orderBy() on the query."],
  [/^(take|skip|limit|offset)$/, "Call limit() and offset() on the query."],
  [/^(relations|include)$/, "Call include() on the query."],
  [/^(OR|AND|\$or|\$and)$/, "Join filters with anyOf() and allOf()."],
];

const SUFFIXES: Advice = [
  [/^(Contain(s|ing)|(Start|End)(s|ing)With|IgnoreCase)$/, "Write Like, which ignores case and takes % for any text."],
  [/^GreaterThanEqual$/, "Write GreaterThanEquals."],
  [/^LessThanEqual$/, "Write LessThanEquals."],
  [/^After$/, "Write GreaterThan."],
  [/^Before$/, "Write LessThan."],
  [/^Null$/, "Write IsNull."],
  [/^NotNull$/, "Write IsNotNull."],
  [/^(Is|Equals|True|False)$/, "Leave it out, and pass the value as an argument."],
];

const from = (advice: Advice) => (text: string) => advice.find(([habit]) => habit.test(text))?.[1];

/** For the rest of an expression, from a character that starts no token. */
export const remedyForSign = from(SIGNS);
/** For a key of an object query that is no field. */
export const remedyForOption = from(OPTIONS);
/** For what follows a field in a by-name query, and is no suffix. */
export const remedyForSuffix = from(SUFFIXES);
