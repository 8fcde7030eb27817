export { admin, type AdminHandler, type AdminOptions } from "./admin.js";
export { controls, type Control, type Controls, type FormField } from "./form/controls.js";
export { html, type Html } from "./html.js";
export { toNodeListener } from "./http/node-listener.js";
