// Cargo's runner for Rust's tests in WebAssembly. They can print nothing there, and a failure
// traps. The stack then names the test.

import { readFileSync } from "node:fs";

Error.stackTraceLimit = 30;
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]));
process.exitCode = instance.exports.main(0, 0);
