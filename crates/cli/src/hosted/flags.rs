//! Flags that come from a program, not from a shell.

use clap::{Args, Command};

use crate::error::Failure;

pub fn parse<T: Args>(flags: &[String]) -> Result<T, Failure> {
    let command = Command::new("poreflux")
        .no_binary_name(true)
        .disable_help_flag(true);
    let matches = T::augment_args(command).try_get_matches_from(flags);
    matches
        .and_then(|matches| T::from_arg_matches(&matches))
        .map_err(|error| {
            // The first paragraph is the cause, and the rest is about the shell.
            let text = error.render().to_string();
            let cause = text.split("\n\n").next().unwrap_or_default();
            let words: Vec<_> = cause
                .trim_start_matches("error:")
                .split_whitespace()
                .collect();
            Failure::usage(words.join(" "))
        })
}
