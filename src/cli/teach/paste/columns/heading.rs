//! What a heading says of its column.

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Weight(Kind),
    Symbol,
    /// Neither weights nor, if anything else will do, names.
    Extra,
    Unknown,
}

/// The best source of weights comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Weight,
    /// Mostly rounded, and worked out from another column.
    Share,
    /// As likely to head the symbols or an index.
    Vague,
}

/// These outweigh all other words, as in `frequency rank` or `cumulative count`.
const EXTRAS: &str = "rank index id row code codeword canonical length len bit depth cumulative \
    cum cumul running log entropy information cost hex ascii binary";
const WEIGHTS: &str = "weight count cnt frequency frequencies freq probability probabilities prob \
    occurrence tally";
const SHARES: &str = "share percent percentage pct proportion relative %";
const SYMBOLS: &str = "symbol sym character char letter name word token item key byte event \
    outcome face label message";

/// These count only as a whole heading, since `p × l` is something else.
const LONE_WEIGHTS: &str = "p pi p_i pᵢ pr f fi f_i fᵢ w wi w_i wᵢ n";
const LONE_VAGUE: &str = "value number total amount";
const LONE_SYMBOLS: &str = "x xi x_i xᵢ s si s_i sᵢ";
const LONE_EXTRAS: &str = "# i no no. nr nr.";

pub fn role(heading: &str) -> Role {
    let (heading, bare) = (heading.to_lowercase(), bare(heading));
    let words: Vec<_> = bare.split(|c: char| !c.is_alphabetic() && c != '%').collect();
    let is = |list: &str| list.split(' ').any(|it| it == bare);
    let has = |list: &str| {
        let is_listed = |word: &str| list.split(' ').any(|it| it == word);
        words.iter().any(|word| is_listed(word) || word.strip_suffix('s').is_some_and(is_listed))
    };
    let is_product = heading.contains(['*', '×', '·']) || bare.contains(" x ");
    if heading.trim().is_empty() || is_product || is(LONE_EXTRAS) || has(EXTRAS) {
        Role::Extra
    } else if has(SHARES) {
        Role::Weight(Kind::Share)
    } else if has(WEIGHTS) || is(LONE_WEIGHTS) && !heading.contains("log") {
        Role::Weight(Kind::Weight)
    } else if is(LONE_VAGUE) || bare.starts_with("number of ") {
        Role::Weight(Kind::Vague)
    } else if has(SYMBOLS) || is(LONE_SYMBOLS) {
        Role::Symbol
    } else {
        Role::Unknown
    }
}

/// In lower case, and without the remark in `p(x)` or `Frequency (%)`.
pub fn bare(heading: &str) -> String {
    heading.split('(').next().unwrap_or(heading).trim().to_lowercase()
}

/// Whether a heading of weights could as well stand over something else.
pub fn is_faint(heading: &str) -> bool {
    role(heading) == Role::Weight(Kind::Vague) || matches!(&*bare(heading), "n" | "f" | "w")
}

/// Whether it could be a quantity whose values are counted, as in `weight,people`.
pub fn is_measure(heading: &str) -> bool {
    matches!(&*bare(heading), "weight" | "frequency" | "freq")
}
