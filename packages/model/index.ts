export { bind, type BindOptions, type BindResult } from "../binding/bind.js";
export { schemaOf, type ModelSchema, type SchemaResult } from "../binding/schema.js";
export {
  between,
  gt,
  gte,
  has,
  ilike,
  like,
  lt,
  lte,
  not,
  oneOf,
  type Member,
  type Operator,
} from "../query/operators.js";
export type { Store } from "../sql/store.js";
export {
  CheckWith,
  defineRule,
  Email,
  Equals,
  InFuture,
  InPast,
  IPv4Address,
  IPv6Address,
  IsTrue,
  Match,
  Max,
  MaxSize,
  Min,
  MinSize,
  Phone,
  Range,
  Required,
  Unique,
  Url,
  Uuid,
  Valid,
  type CheckResult,
  type Rule,
} from "../validation/annotations.js";
export { validation, type RuleOptions, type Validation } from "../validation/checks.js";
export { loadMessages } from "../validation/message-files.js";
export { message, withLocale } from "../validation/messages.js";
export {
  Column,
  defineAnnotation,
  Entity,
  Field,
  Hidden,
  Indexed,
  Inverse,
  JoinTable,
  Mask,
  NoBinding,
  NoTracking,
  PostLoad,
  PostPersist,
  PostRemove,
  PostUpdate,
  PrePersist,
  PreRemove,
  PreUpdate,
  ToString,
  Transient,
  Version,
  type Annotation,
} from "./annotations.js";
export { changesOf } from "./changes.js";
export { connect, type ConnectOptions, type Database, type DatabaseStatus } from "./database.js";
export {
  ConstraintError,
  DatabaseError,
  FixtureError,
  ModelError,
  NotEnhancedError,
  QueryError,
  SchemaError,
  StaleRecordError,
  ValidationError,
  type ValidationIssue,
} from "./errors.js";
export type {
  AnyModel,
  Changes,
  Combination,
  DateOnly,
  Decimal,
  Filter,
  Int,
  Key,
  Many,
  ModelClass,
  Ref,
  Values,
} from "./field-types.js";
export { allOf, anyOf } from "./filters.js";
export { modelFactory, type ModelFactory, type ModelProperty } from "./model-factory.js";
export { Model, type SaveOptions } from "./model.js";
export type { ModelEvent, Plugin } from "./plugin.js";
export type { Query } from "./query.js";
