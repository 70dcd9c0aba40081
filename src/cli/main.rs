//! The `huff` command.

mod arguments;
mod bare;
mod convert;
mod explain;
mod files;
mod inspect;
mod manual;
mod message;
mod progress;
mod sys;
mod teach;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::{Context, Result};
use arguments::{Arguments, Command};
use clap::{CommandFactory, FromArgMatches};
use huff::{Kernel, Options};
use message::{Outcome, Usage};

fn main() -> ExitCode {
    match run() {
        Ok(Outcome::Success) => ExitCode::SUCCESS,
        Ok(Outcome::Failure) => ExitCode::FAILURE,
        Err(error) => {
            message::report(&error);
            ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
        }
    }
}

fn run() -> Result<Outcome> {
    sys::handle_signals();
    let kernel = chosen_kernel()?;
    let mut parser =
        Arguments::command().version(format!("{} (kernel: {kernel})", env!("CARGO_PKG_VERSION")));
    // After an option that no command takes, a command's name is a file's.
    let has_command = arguments::has_command(&parser, std::env::args_os().skip(1));
    parser = parser.args_conflicts_with_subcommands(!has_command);
    if std::env::args_os().len() == 1 && io::stdin().is_terminal() {
        let help = parser.render_help();
        // Help must not end up in a file that was meant for compressed data.
        anyhow::ensure!(
            io::stdout().is_terminal(),
            Usage::new("nothing to compress; see `huff --help`")
        );
        return message::print(|out| write!(out, "{help}"));
    }
    let matches = match parser.try_get_matches_from_mut(std::env::args_os()) {
        Ok(matches) => matches,
        Err(error) => return show_parser_message(&error),
    };
    let Arguments { command, bare, common } = Arguments::from_arg_matches(&matches)?;
    let (options, verbosity) =
        (Options::new().kernel(kernel).threads(affordable(common.threads)), common.verbosity());
    let Some(command) = command else {
        bare.files.first().map_or(Ok(()), |word| arguments::check_first_word(&parser, word))?;
        return bare::run(bare, options, verbosity);
    };
    match command {
        Command::Compress(arguments) => convert::compress(arguments, options, verbosity),
        Command::Decompress(arguments) => convert::decompress(arguments, options, verbosity),
        Command::Test(arguments) => inspect::test(arguments, options, verbosity),
        Command::Recover(arguments) => convert::recover(arguments, options, verbosity),
        Command::Info(arguments) => inspect::info(arguments, verbosity),
        Command::Codes(arguments) => teach::codes(arguments),
        Command::Tree(arguments) => teach::tree(arguments),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::man_page(),
    }
}

/// The threads that were asked for, or as many as a limit on memory leaves room for.
fn affordable(threads: usize) -> usize {
    /// A thread's stack and buffers at the best level, rounded up. The program itself and the
    /// index of a base need no more.
    const BYTES_PER_THREAD: u64 = 64 << 20;
    const MOST_BY_DEFAULT: usize = 8;
    let Some(limit) = sys::memory_limit() else { return threads };
    sys::share_one_heap();
    let most = usize::try_from(limit / BYTES_PER_THREAD).unwrap_or(usize::MAX).max(2) - 1;
    match threads {
        0 if std::thread::available_parallelism().is_ok_and(|cores| cores.get() <= most) => 0,
        0 => most.min(MOST_BY_DEFAULT),
        _ => threads.min(most),
    }
}

fn chosen_kernel() -> Result<Kernel> {
    match std::env::var_os("HUFF_KERNEL").filter(|name| !name.is_empty()) {
        None => Ok(Kernel::default()),
        Some(name) => name
            .to_string_lossy()
            .parse()
            .with_context(|| format!("HUFF_KERNEL={}", message::escape(&name))),
    }
}

/// Prints help, the version or a usage error. clap's own way would ignore a failed write,
/// and pass on the control characters in an argument.
fn show_parser_message(message: &clap::Error) -> Result<Outcome> {
    let mut text = message.render().to_string();
    if !message.use_stderr() {
        return message::print(|out| out.write_all(text.as_bytes()));
    }
    for argument in std::env::args_os().filter(|argument| argument.len() > 1) {
        text = text.replace(&*argument.to_string_lossy(), &message::escape(&argument));
    }
    let lines: Vec<_> = text.trim_start_matches("error: ").lines().map(message::escape).collect();
    Err(Usage::new(lines.join("\n")).into())
}
