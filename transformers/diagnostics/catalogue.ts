/** Every diagnostic of the build: its code, its message and its remedy. `{name}` is filled in. A code never changes its meaning. */
export const CATALOGUE = {
  // Queries
  queryField: [
    "ENH1001",
    "{problem}",
    "{remedy}",
    "A query, `orderBy` or `include` names a field or path that the model lacks.",
  ],
  querySyntax: ["ENH1002", "{problem}", "{remedy}", "A query does not parse, is too large, or needs `sql`."],
  queryOperator: ["ENH1003", "{problem}", "{remedy}", "An operator does not fit its field."],
  queryArguments: [
    "ENH1004",
    "{problem}",
    "{remedy}",
    "A query gets the wrong number of arguments, or lacks a named one.",
  ],
  queryValue: ["ENH1005", "{problem}", "{remedy}", "An argument or literal of a query has the wrong type."],
  deleteEverything: [
    "ENH1006",
    "{model}.delete() has no condition.",
    "To delete every record, call {model}.deleteAll().",
  ],
  notSearchable: ["ENH1007", "{model} has nothing to search.", "Mark it @Indexed, and its text fields @Field."],
  missingValues: [
    "ENH1008",
    "{model}.create() leaves {fields} unset.",
    "Pass a value, or make the field optional, or give it an initial value.",
  ],

  // Models and fields
  unstorable: [
    "ENH2001",
    "{model}.{field} has the type {type}, which cannot be stored.",
    "Give it a storable type, or mark it @Transient.",
  ],
  reservedField: [
    "ENH2002",
    "{model}.{field} is named like a member of Model.",
    'Rename the field, and keep its column with @Column({ name: "{column}" }).',
  ],
  declaredKey: [
    "ENH2003",
    "{model} declares id, which Model supplies.",
    "Remove the field. For text keys, extend Model<string>; name the key's column with @Entity({ key }). Any other field needs another name, and keeps its column with @Column({ name }).",
  ],
  keyType: ["ENH2004", "The key of {model} must be either a number or a string.", "Extend Model or Model<string>."],
  sameName: [
    "ENH2005",
    "Two models are called {model}; the other is at {other}.",
    "Tell them apart with @Entity({ name }).",
  ],
  sameTable: [
    "ENH2006",
    '{first} and {second} both use the table "{table}".',
    "Give one another table with @Entity({ table }) or @JoinTable({ name }).",
  ],
  sameColumn: [
    "ENH2007",
    '{model}.{first} and {model}.{second} both use the column "{column}".',
    "Give one another column with @Column({ name }).",
  ],
  anonymousModel: [
    "ENH2008",
    "This model has no name.",
    "Name the class, or add @Entity({ name }), or make it abstract.",
  ],
  abstractTarget: [
    "ENH2009",
    "{model}.{field} refers to {target}, which is abstract and has no table.",
    "Refer to a concrete model.",
  ],
  ambiguousRelation: [
    "ENH2010",
    "{model}.{field} lists {target} records, and {target}.{back} points back.",
    'Add @Inverse("{back}") if they are two sides of one relation, or @JoinTable if not.',
  ],
  badInverse: ["ENH2011", "{model}.{field} cannot be the inverse of {target}.{back}: {reason}.", "{remedy}"],
  unreachableTarget: [
    "ENH2012",
    "{model}.{field} refers to {target}, which no import of this file exports.",
    "Import {target} in this file from the package that has it.",
  ],
  unsupportedField: [
    "ENH2013",
    "{model}.{field} cannot be stored, because it {reason}.",
    "Declare it as a plain field, or mark it @Transient.",
  ],
  nestedSuper: [
    "ENH2014",
    "The constructor of {model} calls super() inside another statement.",
    "Call super() as a statement of its own, so that loading can skip the rest.",
  ],
  badName: [
    "ENH2015",
    "{name} cannot name a model, table or column.",
    'Use text that is not empty, has no control characters, and does not start with "sqlite_" or "enhance_" for a table.',
  ],
  reservedMember: ["ENH2016", "{model} declares {member}, which the build needs for itself.", "Rename it."],
  optionalHandle: [
    "ENH2017",
    "{model}.{field} is a handle, which always exists, but its type says that it may not.",
    "Declare it as {field}!: {type}.",
  ],
  badInitial: [
    "ENH2018",
    "The initial value of {model}.{field} cannot be stored.",
    "Make it {expected}, or leave it out.",
  ],

  // Annotations
  misplaced: ["ENH3001", "@{annotation} cannot go on {place}.", "{remedy}"],
  notLiteral: [
    "ENH3002",
    "The build cannot read this argument of @{annotation}.",
    "Write {expected} in place, or use a constant of a literal type.",
  ],
  annotationField: ["ENH3003", '@{annotation} names "{name}", which {model} does not have.', "{remedy}"],
  misfit: [
    "ENH3004",
    "@{annotation} does not fit {model}.{field}, which is {type}.",
    "Put it on {expected}, or remove it.",
  ],
  emptyRange: [
    "ENH3005",
    "No value of {model}.{field} can pass: the minimum {min} is above the maximum {max}.",
    "Swap or correct the bounds.",
  ],
  storedAnnotation: [
    "ENH3006",
    "This decorator holds an annotation that was called elsewhere, so the build cannot see its arguments.",
    "Call the annotation here. For a rule that you use often, see defineRule.",
  ],
  repeated: ["ENH3007", "{model} has @{annotation} twice.", "Keep one."],
  badTemplate: [
    "ENH3008",
    "The @ToString template of {model} has a brace without its partner.",
    "Close it, or write {{ and }} for the braces themselves.",
  ],
  indexIgnored: ["ENH3009", "{model} is @Indexed, but has no @Field to search.", "Mark its text fields @Field."],
  typeormDecorator: [
    "ENH3010",
    "This is a decorator of TypeORM, and has no effect on a model.",
    "Convert what it stands on by hand, and remove it. docs/migrating.md lists the counterparts.",
  ],

  // Enhancers
  enhancerThrew: [
    "ENH4001",
    "The enhancer {enhancer} failed on {subject}: {error}",
    "Correct the enhancer, or take it out of enhance.yml.",
  ],
  injectedSyntax: [
    "ENH4002",
    "The enhancer {enhancer} gave {model} code that does not parse: {error}",
    "Correct the enhancer. The code tag quotes names and values safely.",
  ],
  memberCollision: [
    "ENH4003",
    "The enhancers {first} and {second} both add {member} to {model}.",
    "Rename one, or have the later one use wrapMethod.",
  ],
  lateAnnotation: [
    "ENH4004",
    "The enhancer {enhancer} adds @{annotation} to {model} after the built-in enhancers have run.",
    "Give it a priority below 5000.",
  ],
  enhancerReport: ["ENH4005", "{message}", "{remedy}", "An enhancer reports a problem of its own."],
  noSuchMember: ["ENH4006", "The enhancer {enhancer} edits {member}, which {model} does not have.", "{remedy}"],
  fileCollision: ["ENH4007", "The enhancer {enhancer} emits {path}, which {reason}.", "Have it write to another path."],
  partlyWritten: [
    "ENH4008",
    "The enhancer {enhancer} adds several members to {model} at once, and the user wrote {member}.",
    "Add each member in a call of its own, so that the user's can win.",
  ],
  lateField: [
    "ENH4009",
    "The enhancer {enhancer} adds {member} to {model} after the built-in enhancers have run, so loaded records would lack it.",
    "Give it a priority below 5000.",
  ],
  forbiddenMember: [
    "ENH4010",
    "The enhancer {enhancer} adds {member} to {model}, which no enhancer can.",
    "Add a field with an initial value, or a member of another name.",
  ],

  // The project
  noConfig: ["ENH5001", "There is no tsconfig at {path}.", "Name one with -p, or run `enhance init`."],
  noCompiler: ["ENH5002", "TypeScript is not installed in this project.", "Run `npm install --save-dev typescript`."],
  compilerVersion: [
    "ENH5003",
    "TypeScript {version} is not supported.",
    "Install TypeScript 5.4 to 6.x, or 7.1 or later.",
  ],
  unsupportedOption: ["ENH5004", "The option {option} is not supported.", "{remedy}"],
  nothingEmitted: [
    "ENH5005",
    "The option {option} is set, so no JavaScript is written.",
    "Remove it, or let a bundler plugin enhance the models and use `enhance check`.",
  ],
  badSettings: [
    "ENH5006",
    "{problem}",
    "{remedy}",
    "enhance.yml does not parse, or has an unknown key or a value of the wrong kind.",
  ],
  enhancerLoad: [
    "ENH5007",
    "The enhancer {use} cannot be loaded: {error}",
    "Check its path or package name, and that its default export comes from defineEnhancer.",
  ],
  cannotWrite: ["ENH5008", "Cannot write {path}: {error}", "Check the path and its permissions."],
  noTsMorph: ["ENH5009", "`enhance adopt` needs the package ts-morph.", "Run `npm install --save-dev ts-morph`."],
  cannotSetUp: [
    "ENH5010",
    "`enhance init` cannot read {path}: {problem}",
    "Correct the file, and run it again. Nothing was changed.",
  ],

  // The baseline
  baselineRemoved: [
    "ENH6001",
    "{subject} is in the baseline, and was removed.",
    "Restore it, or migrate the data and renew the baseline.",
  ],
  baselineAltered: [
    "ENH6002",
    "{subject} {change}.",
    "Undo that, or migrate the data and renew the baseline.",
    "A table, key, column, type or nullability differs from the baseline.",
  ],
  baselineTracking: ["ENH6003", "{model} is no longer tracked.", "Remove @NoTracking, or renew the baseline."],
  baselineMask: [
    "ENH6004",
    "{subject} is no longer masked by @{annotation}.",
    "Put the annotation back, or renew the baseline.",
  ],
  badBaseline: [
    "ENH6005",
    "The baseline {path} {reason}.",
    "Name the enhancement-report.json of an earlier `enhance build`.",
  ],

  // Hosts
  outsideProject: [
    "ENH7001",
    "This file uses model-enhancer but is not part of {config}, so it cannot be enhanced.",
    'Add it to "include" there, or give the plugin a tsconfig that has it.',
  ],
  changedEarlier: [
    "ENH7002",
    "Another plugin changed or loaded this file before it could be enhanced.",
    "Put model-enhancer first among the {list}, or have the other plugin leave this file alone.",
  ],
} as const satisfies Record<string, readonly [code: string, message: string, remedy: string, meaning?: string]>;

export type DiagnosticName = keyof typeof CATALOGUE;

/** These do not fail the build. */
export const WARNINGS: readonly DiagnosticName[] = ["indexIgnored", "nothingEmitted"];
