//! Completions and the man page, both made from the argument parser.

use std::io::{self, Write};

use anyhow::Result;
use clap::builder::StyledStr;
use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::arguments::Arguments;
use crate::message::{self, Outcome};

const ENVIRONMENT: &str =
    "HUFF_KERNEL=portable|avx2|avx512|neon forces a kernel; --version names the one in use.";

fn command() -> Command {
    Arguments::command().version(env!("CARGO_PKG_VERSION"))
}

pub fn completions(shell: clap_complete::Shell) -> Result<Outcome> {
    // The generator panics on a failed write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command(), "huff", &mut script);
    message::print(|out| out.write_all(&script))
}

/// One page for all the commands, since there is nobody to install a page for each.
pub fn man_page() -> Result<Outcome> {
    let command = command().disable_help_subcommand(true);
    message::print(|out| {
        let page = Man::new(command.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        page.render_description_section(out)?;
        page.render_options_section(out)?;
        for subcommand in command.get_subcommands() {
            let name = format!("huff {}", subcommand.get_name());
            let mut subcommand =
                subcommand.clone().bin_name(&name).disable_help_flag(true).term_width(100);
            write_section(&name.to_uppercase(), subcommand.render_help(), out)?;
        }
        write_section("ENVIRONMENT", ENVIRONMENT.into(), out)?;
        write_section(
            "EXAMPLES AND EXIT STATUS",
            command.get_after_help().cloned().unwrap_or_default(),
            out,
        )
    })
}

/// A section whose lines are kept as they are.
fn write_section(title: &str, text: StyledStr, out: &mut dyn Write) -> io::Result<()> {
    let mut roff = Roff::new();
    roff.control("SH", [title]).control("nf", []);
    for line in text.to_string().lines() {
        roff.text([roman(line)]);
    }
    roff.control("fi", []).to_writer(out)
}
