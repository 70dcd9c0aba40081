//! Quoted text, as spreadsheets and as programs write it.

/// The quote that ends what `opening` begins. Word processors curl them.
pub fn closing(opening: char) -> Option<char> {
    match opening {
        '"' | '\'' => Some(opening),
        '“' => Some('”'),
        '‘' => Some('’'),
        _ => None,
    }
}

/// The quoted cell that begins `text`, in which a doubled quote is one, and what follows it.
pub fn cell(text: &str) -> Option<(String, &str)> {
    let mut characters = text.chars();
    let quote = closing(characters.next()?)?;
    let (mut contents, mut rest) = (String::new(), characters.as_str());
    loop {
        let (part, after) = rest.split_once(quote)?;
        contents += part;
        match after.strip_prefix(quote) {
            Some(more) => rest = more,
            // The quote of `'tis` is not closed by that of `it's`.
            None if after.starts_with(char::is_alphanumeric) => return None,
            None => return Some((contents, after)),
        }
        contents.push(quote);
    }
}

/// A cell without its padding and quotes. A cell of one space is that space.
pub fn unquote(text: &str) -> String {
    match cell(text.trim()) {
        Some((contents, "")) => contents,
        _ if text == " " => text.to_owned(),
        _ => text.trim().to_owned(),
    }
}

/// Splits a line at each `delimiter` that is not in a quoted cell.
pub fn split(line: &str, delimiter: char) -> Vec<&str> {
    let (mut cells, mut rest) = (Vec::new(), line);
    loop {
        let unquoted = cell(rest.trim_start_matches(' ')).map_or(rest, |(_, after)| after);
        let Some((_, after)) = unquoted.split_once(delimiter) else {
            cells.push(rest);
            return cells;
        };
        cells.push(&rest[..rest.len() - after.len() - delimiter.len_utf8()]);
        rest = after;
    }
}

/// The value of a JSON or Python string, given what stands between its quotes.
pub fn unescape(contents: &str) -> Result<String, &'static str> {
    // JSON spells a character beyond U+FFFF as two escapes, which UTF-16 puts together.
    let (mut units, mut rest) = (Vec::new(), contents);
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (code, after) = escaped(escape).ok_or("the name has an unknown escape")?;
        match char::from_u32(code) {
            Some(character) => units.extend_from_slice(character.encode_utf16(&mut [0; 2])),
            None => units.push(code.try_into().map_err(|_| "the name has an unknown escape")?),
        }
        rest = after;
    }
    units.extend(rest.encode_utf16());
    String::from_utf16(&units).map_err(|_| "the name has a lone surrogate")
}

/// The code point that `text` stands for after a backslash, and what follows.
fn escaped(text: &str) -> Option<(u32, &str)> {
    let (letter, rest) = text.split_at_checked(1)?;
    let hexadecimal = |length| {
        let (digits, after) = rest.split_at_checked(length)?;
        let code = digits.chars().try_fold(0, |code, digit| Some(code << 4 | digit.to_digit(16)?));
        Some((code?, after))
    };
    let character = match letter {
        "x" => return hexadecimal(2),
        "u" => return hexadecimal(4),
        "U" => return hexadecimal(8),
        "b" => '\u{8}',
        "f" => '\u{C}',
        "n" => '\n',
        "r" => '\r',
        "t" => '\t',
        "\\" | "/" | "\"" | "'" => letter.chars().next()?,
        _ => return None,
    };
    Some((character.into(), rest))
}
