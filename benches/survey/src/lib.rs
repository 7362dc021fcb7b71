//! What the surveys share: running `elr`, and ending with a message.

mod tool;

use std::error::Error;
use std::process::ExitCode;

pub use tool::{Run, Tool};

/// Prints the error that has stopped a survey, if there is one.
pub fn exit_code(outcome: Result<(), Box<dyn Error>>) -> ExitCode {
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}
