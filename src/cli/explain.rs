//! The library's errors and findings, in the command's terms.

use anyhow::anyhow;
use huff::{Error, Finding};

use crate::files::{Base, Suffix};

/// What is wrong with the input `name`.
pub fn fault(error: &Error, name: &str, base: Option<&Base>) -> String {
    match (error, base) {
        (Error::MissingBase, _) => {
            format!("{name}: was compressed against a base; give that file with --base")
        }
        (Error::WrongBase { .. } | Error::ReadBase(_), Some(base)) => {
            format!("{name}: --base {}: {error}", base.name())
        }
        _ => format!("{name}: {error}"),
    }
}

/// Likewise for an error that ended the work, with a way out if there is one.
pub fn failure(error: &Error, name: &str, base: Option<&Base>) -> anyhow::Error {
    let advice = match error {
        Error::DamagedBlock { .. }
        | Error::DamagedHeader { .. }
        | Error::Truncated { .. }
        | Error::TrailingBytes { .. } => "; `huff recover` can save what is left",
        Error::NotHuff { looks_like: None, .. } if Suffix::default().is_on(name.as_ref()) => {
            "; if its start is damaged, `huff recover` can save the rest"
        }
        _ => "",
    };
    anyhow!("{}{advice}", fault(error, name, base))
}

pub fn finding(finding: &Finding, name: &str, base: Option<&Base>) -> String {
    match finding {
        Finding::Fault(Error::NotHuff { .. }) => {
            format!("{name}: not a huff file at its start, but parts of one follow")
        }
        Finding::Fault(error) => fault(error, name, base),
        finding => format!("{name}: {finding}"),
    }
}
