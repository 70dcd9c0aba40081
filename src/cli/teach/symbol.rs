//! The things that get a code.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::message::{escape, is_printable};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Byte(u8),
    /// A character, or a name of several.
    Text(String),
}

impl Symbol {
    /// The symbol as it stands in a message.
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Byte(byte) => std::slice::from_ref(byte),
            Self::Text(text) => text.as_bytes(),
        }
    }

    /// The symbol itself where it is text, for JSON; a byte beyond ASCII is `\xNN`.
    pub fn text(&self) -> String {
        std::str::from_utf8(self.bytes()).map_or_else(|_| self.to_string(), str::to_owned)
    }

    pub fn is_word(&self) -> bool {
        matches!(self, Self::Text(text) if text.chars().count() > 1)
    }
}

/// Always visible, and free of control characters.
impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Ok(text) = std::str::from_utf8(self.bytes()) else {
            return write!(f, "{}", self.bytes().escape_ascii());
        };
        match text.chars().collect::<Vec<_>>()[..] {
            [' '] => f.write_str("space"),
            [lone] if !lone.is_ascii() && (!is_printable(lone) || text.width() == 0) => {
                write!(f, "U+{:04X}", u32::from(lone))
            }
            _ if text.starts_with(' ') || text.ends_with(' ') => write!(f, "\"{}\"", escape(text)),
            _ => f.write_str(&escape(text)),
        }
    }
}
