export interface ErrorPlace {
  readonly model?: string | undefined;
  readonly field?: string | undefined;
  readonly cause?: unknown;
}

/** The base of every error that model-enhancer throws. No message holds a record's values. */
export class ModelError extends Error {
  readonly model: string | undefined;
  readonly field: string | undefined;

  constructor(message: string, { model, field, cause }: ErrorPlace = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.model = model;
    this.field = field;
  }
}

const BUILD =
  'Compile it with "enhance build", tspc, a bundler plugin of model-enhancer or "node --import model-enhancer/register".';

/** A class or call that the build did not enhance, or enhanced for another release. */
export class NotEnhancedError extends ModelError {
  override readonly name = "NotEnhancedError";

  /** @internal */
  static forClass(model: string): NotEnhancedError {
    return new this(`${model || "This class"} was not enhanced, or is abstract. ${BUILD}`, { model });
  }

  /** @internal */
  static forBase(model: string, field: string): NotEnhancedError {
    return new this(`${model} inherits "${field}" from a class that was not enhanced. ${BUILD}`, {
      model,
      field,
    });
  }

  /** @internal */
  static forAnnotation(model: string): NotEnhancedError {
    const remedy =
      "Write it on the class or field itself, not inside another decorator or behind a cast, and build the class that has it.";
    return new this(`${model} has an annotation that the build did not see. ${remedy}`, { model });
  }

  /** @internal */
  static forContract(model: string, found: number, supported: number): NotEnhancedError {
    const remedy = found > supported ? "Upgrade model-enhancer." : "Build it again.";
    const message = `${model} was enhanced for contract ${found}, but this model-enhancer runs contract ${supported}.`;
    return new this(`${message} ${remedy}`, { model });
  }

  /** @internal */
  static forValidation(rule: string): NotEnhancedError {
    return new this(`This call of ${rule}() has no key. ${BUILD} Or name it: v.key("name").${rule}(…).`);
  }
}

/** A query, or an argument of one, that does not fit the model. */
export class QueryError extends ModelError {
  override readonly name = "QueryError";
}

export interface ValidationIssue {
  /** The field, or a path such as `items[0].name`. */
  readonly key: string;
  readonly rule: string;
  readonly message: string;
}

/** A record that breaks its rules, or holds a value that cannot be stored. */
export class ValidationError extends ModelError {
  override readonly name = "ValidationError";
  readonly errors: ValidationIssue[];

  constructor(model: string, errors: ValidationIssue[]) {
    const list = errors.map(({ key, message }) => (message.startsWith(key) ? message : `${key}: ${message}`));
    super(`${model} is not valid: ${list.join("; ")}`, { model, field: errors[0]?.key });
    this.errors = errors;
  }
}

/** A record whose row was deleted or changed since it was loaded. */
export class StaleRecordError extends ModelError {
  override readonly name = "StaleRecordError";

  /** @internal */
  static gone(model: string, id: unknown): StaleRecordError {
    return new this(`${model}[${String(id)}] was deleted. Build a new record to store it again.`, {
      model,
    });
  }

  /** @internal */
  static moved(model: string, id: unknown, field: string): StaleRecordError {
    const message = `${model}[${String(id)}] has changed in the database: its ${field} moved.`;
    return new this(`${message} Call refresh(), then make the change again.`, { model, field });
  }

  /** @internal */
  static unsaved(model: string, action: string): StaleRecordError {
    return new this(`This ${model} has no row to ${action}. Save it first.`, { model });
  }
}

/** A write that a unique index or a relation forbids. */
export class ConstraintError extends ModelError {
  override readonly name = "ConstraintError";
}

/** A database whose tables do not fit the models. */
export class SchemaError extends ModelError {
  override readonly name = "SchemaError";
}

/** A fixture file that cannot be loaded. */
export class FixtureError extends ModelError {
  override readonly name = "FixtureError";
  readonly file: string | undefined;
  readonly line: number | undefined;

  constructor(message: string, place: ErrorPlace & { file?: string | undefined; line?: number | undefined } = {}) {
    const { file, line } = place;
    super(file === undefined ? message : `${file}${line === undefined ? "" : `:${line}`}: ${message}`, place);
    this.file = file;
    this.line = line;
  }
}

/** A database that is not open, cannot be reached, or is used after its transaction ended. */
export class DatabaseError extends ModelError {
  override readonly name = "DatabaseError";

  /** @internal */
  static none(): DatabaseError {
    return new this('No database is open. Call await connect({ store: sqlite("app.db") }) first.');
  }

  /** @internal */
  static closed(): DatabaseError {
    return new this("This database is closed. Connect again, and load its records anew.");
  }

  /** @internal */
  static outlived(): DatabaseError {
    return new this("This work began in a transaction that has ended. Await it before the transaction returns.");
  }
}
