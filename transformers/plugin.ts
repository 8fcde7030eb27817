export { block, code, expression, join, literal, memberName, property, raw, type Code } from "./code.js";
export type {
  AnnotationDescription,
  ClassDescription,
  Expression,
  FieldDescription,
  FileDescription,
  MethodDescription,
  ModelDescription,
  Place,
  Span,
} from "./description.js";
export {
  defineEnhancer,
  type Build,
  type ClassEdit,
  type Enhancer,
  type EnhancerOptions,
  type FileEdit,
  type Problem,
} from "./enhancer.js";
