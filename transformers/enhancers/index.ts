import type { Enhancer } from "../enhancer.js";
import { indexMetadata } from "./index-metadata.js";
import { persistence } from "./persistence.js";
import { toString } from "./to-string.js";
import { tracking } from "./tracking.js";
import { validation } from "./validation.js";

export const BUILT_IN_ENHANCERS: readonly Enhancer[] = [persistence, indexMetadata, tracking, toString, validation];
