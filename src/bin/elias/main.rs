//! The `elias` command: turns JSON into record files and back, and inspects them.
//!
//! | file | holds |
//! |---|---|
//! | `commands/` | the subcommands, which the other modules serve |
//! | `json/` | parsing and printing JSON |
//! | `input`, `output/` | the files and streams that are read and written |
//! | `records`, `part` | opening a record file to read it, whole or with `--part` |
//! | `relay` | passing batches from the thread that reads to the thread that writes |
//! | `progress` | messages and the progress bar |
//! | `signals/` | catching the signals that end the command |
//! | `failure` | the error type |

mod commands;
mod failure;
mod input;
mod json;
mod output;
mod part;
mod progress;
mod records;
mod relay;
mod signals;

use std::process::ExitCode;

use clap::Parser;

use commands::{check, pack, stats, train, unpack};
use failure::Failure;

/// Turns JSON into compact record files and back, and inspects them.
#[derive(Parser)]
#[command(name = "elias", version)]
enum Command {
    /// Turn JSON or JSON Lines into a record file
    Pack(pack::Arguments),
    /// Print a record file as JSON Lines
    #[command(after_help = unpack::SPELLINGS)]
    Unpack(unpack::Arguments),
    /// Count a file's records and segments, and list its damage
    #[command(after_help = check::STATUSES)]
    Check(check::Arguments),
    /// Show which fields take a file's bytes, and its size beside JSON's
    Stats(stats::Arguments),
    /// Train a dictionary for small messages, and show the size to expect
    Train(train::Arguments),
}

fn main() -> ExitCode {
    let succeed = |()| ExitCode::SUCCESS;
    let outcome = match Command::parse() {
        Command::Pack(arguments) => pack::execute(&arguments).map(succeed),
        Command::Unpack(arguments) => unpack::execute(&arguments).map(succeed),
        Command::Check(arguments) => Ok(check::execute(&arguments)),
        Command::Stats(arguments) => stats::execute(&arguments).map(succeed),
        Command::Train(arguments) => train::execute(&arguments).map(succeed),
    };
    progress::end();
    match outcome {
        Ok(status) => status,
        Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Message(message)) => {
            progress::say_always(message);
            ExitCode::FAILURE
        }
    }
}
