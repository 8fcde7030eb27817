// Makes "typescript" mean the compiler of the project in the current folder, whoever asks.
const Module = require("node:module");
const { join } = require("node:path");

const resolve = Module._resolveFilename;
Module._resolveFilename = function (request, ...rest) {
  return resolve.call(
    this,
    /^typescript(?:\/|$)/.test(request) ? join(process.cwd(), "node_modules", request) : request,
    ...rest,
  );
};
