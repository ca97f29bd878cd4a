// Runs a test program that was built for wasm32-unknown-unknown, where it cannot print. A failure
// traps, and the stack trace names the test.
import { readFileSync } from 'node:fs';

Error.stackTraceLimit = 50;
let hasRunTests = false;
const imports = { runner: { note_that_tests_run: () => (hasRunTests = true) } };
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), imports);
const status = instance.exports.main(0, 0);
if (status !== 0 || !hasRunTests) {
  throw new Error(`the exit status is ${status}, and tests ${hasRunTests ? 'ran' : 'did not run'}`);
}
console.log('test result: ok');
