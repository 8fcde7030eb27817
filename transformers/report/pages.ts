export { htmlReport } from "./html.js";
export { markdownReport } from "./markdown.js";
