//! Tells `run-wasm.mjs` that the harness runs tests, since the program has no output to show it.

#![cfg(target_family = "wasm")]

#[link(wasm_import_module = "runner")]
unsafe extern "C" {
    safe fn note_that_tests_run();
}

#[test]
fn the_harness_runs_tests() {
    note_that_tests_run();
}
