//! Random patterns from each dialect's whole grammar, and damaged ones.

use moore::format::Syntax;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

/// Each list is of alternatives with spaces between them. `␣` is a space.
struct Grammar {
    escapes: &'static str,
    assertions: &'static str,
    members: &'static str,
    groups: &'static str,
    counts: &'static str,
    /// For all of a pattern.
    flags: &'static str,
}

const LETTERS: &str = "a a b b A B k K s S i I 0 1 9 _ - , : = < > / ~ & # ␣ ␣ \n \t \r é É ſ K İ ı ß ẞ Σ ς ǅ ٣ 中 😀 \u{a0} \u{2028}";
const SHARED_ESCAPES: &str =
    r"\d \D \w \W \s \S \t \n \r \f \v \. \* \\ \/ \( \] \{ \| \^ \$ \x41 \x0a \u00e9 \u212A";
const DAMAGE: &str =
    r"( ) [ ] { } \ * + ? | - ^ (? (?< \x \u \p \c \k \8 \q {2,1} && -- (?i) (?x) \N{DASH} \Q";

const RUST: Grammar = Grammar {
    escapes: r"\a \x{61} \x{1F600} \u{e9} \U0001F600 \U{41} \pL \PL \p{Lu} \P{Ll} \p{Greek} \p{sc=Latin} \p{gc!=Nd} \p{␣lu␣} \p{Alphabetic} \- \␣ \# \& \~ \_ \x␣4␣1 \xE9",
    assertions: r"^ $ \A \z \b \B \< \> \b{start} \b{end} \b{start-half} \b{end-half} \b{␣end} (?i) (?-i) (?m) (?s) (?x) (?-x) (?mR) (?U) (?-u)",
    members: r"a-c A-Z 0-9 !-/ é-ſ A-[ ^ - [:alpha:] [:^digit:] [:upper:] [a-k] [^b] &&[a-z] &&\w --a --[A-K] ~~[b-s] #x",
    groups: "( ( (?: (?: (?P<n> (?<m> (?i: (?-i: (?m: (?s: (?x: (?-x: (?Rm: (?R: (?-u: (?i-u: (?u: (?U: (?is-m: (␣?:",
    counts: "* + ? *? +? ?? {2} {0} {1,} {0,2} {1,2}? {␣1␣,␣2␣} {2}␣? +␣? ** +* {2}{2} ␣*",
    flags: "i x m s mR ix -u",
};

const PYTHON: Grammar = Grammar {
    escapes: r"\a \0 \07 \101 \141 \377 \U0001F600 \- \␣ \# \é \_ \ud83d {a} {} } ] (?#c) (?#\)) #c\",
    assertions: r"^ $ \A \Z \b \B",
    members: r"a-c A-Z 0-9 !-/ é-ſ h-j A-[ ^ - [ \b \1 \60 && -- [:alpha:] \x00-\xff",
    groups: "( ( (?: (?: (?P<n> (?P<é1> (?i: (?-i: (?m: (?s: (?x: (?-x: (?a: (?u: (?ai: (?is-m: (?= (?! (?<= (?<!",
    counts: "* * + + ? ? *? +? ?? {2} {0} {1,} {0,2} {,2} {,} {1,2}? {␣1} ␣* (?#)+",
    flags: "i x m s a ai ix u",
};

const ECMASCRIPT: Grammar = Grammar {
    escapes: r"\0 \cA \cj \u{e9} \u{1F600} \uD83D\uDE00 \p{L} \p{Lu} \P{Lu} \P{Ll} \p{Script=Greek} \p{scx=Latn} \p{gc=Nd} \P{Cs} \p{Any} \p{ASCII} \p{Lowercase} \p{White_Space} \p{lu} \p{Greek} \- \_ \a \c1 \07 \101 \400 \9 \k {a} } ]",
    assertions: r"^ $ \b \B",
    members: r"a-c A-Z 0-9 !-/ é-ſ h-j ^ - [ \b \B \c_ \1 \& [a-k] [^b] [^\P{Lu}] &&[a-z] &&\w --a --[A-K] --\p{Lu} \q{ab|k} \q{} --\q{AB}",
    groups: r"( ( (?: (?: (?<n> (?<$é> (?<\u0061> (?i: (?-i: (?m: (?s: (?is-m: (?= (?! (?<= (?<!",
    counts: "* * + + ? ? *? +? ?? {2} {0} {1,} {0,2} {,2} {1,2}? {␣1}",
    flags: "i i m s is im",
};

fn pick(list: &str, rng: &mut impl Rng) -> String {
    Vec::from_iter(list.split(' ')).choose(rng).unwrap().replace('␣', " ")
}

impl Grammar {
    fn class(&self, rng: &mut impl Rng) -> String {
        let mut text = pick("[ [ [ [^ [^ []", rng);
        for _ in 0..rng.random_range(1..4) {
            text += &pick(
                [LETTERS, SHARED_ESCAPES, self.escapes, self.members, self.members]
                    .choose(rng)
                    .unwrap(),
                rng,
            );
        }
        text + "]"
    }

    fn term(&self, depth: u32, rng: &mut impl Rng) -> String {
        let atom = match rng.random_range(0..if depth == 0 { 11 } else { 15 }) {
            0..=3 => pick(LETTERS, rng),
            4 => pick(SHARED_ESCAPES, rng),
            5 => pick(self.escapes, rng),
            6 => ".".to_owned(),
            7 | 8 => self.class(rng),
            9 | 10 if rng.random_bool(0.97) => return pick(self.assertions, rng),
            9 | 10 => pick(self.assertions, rng),
            _ => pick(self.groups, rng) + &self.choice(depth - 1, rng) + ")",
        };
        if rng.random_bool(0.3) { atom + &pick(self.counts, rng) } else { atom }
    }

    fn choice(&self, depth: u32, rng: &mut impl Rng) -> String {
        let mut text = self.term(depth, rng);
        while rng.random_bool(0.5) {
            text += if rng.random_bool(0.25) { "|" } else { "" };
            text += &self.term(depth, rng);
        }
        text
    }
}

pub(super) fn pattern(syntax: Syntax, rng: &mut impl Rng) -> String {
    let grammar = match syntax {
        Syntax::Python => PYTHON,
        Syntax::EcmaScript => ECMASCRIPT,
        _ => RUST,
    };
    let mut text = grammar.choice(2, rng);
    if rng.random_bool(0.1) {
        let places = Vec::from_iter((0..=text.len()).filter(|&at| text.is_char_boundary(at)));
        text.insert_str(*places.choose(rng).unwrap(), &pick(DAMAGE, rng));
    }
    match rng.random_bool(0.4).then(|| pick(grammar.flags, rng)) {
        None => text,
        Some(flags) if syntax == Syntax::EcmaScript => format!("(?{flags}:{text})"),
        Some(flags) => format!("(?{flags}){text}"),
    }
}

/// Pieces of all the grammars, in no order.
pub(super) fn noise(rng: &mut impl Rng) -> String {
    let mut lists = vec![
        LETTERS,
        SHARED_ESCAPES,
        DAMAGE,
        DAMAGE,
        r"\uD83D [\uDC00-\uDFFF] {99999999999} \0 ε ∅",
    ];
    for grammar in [RUST, PYTHON, ECMASCRIPT] {
        lists.extend([
            grammar.escapes,
            grammar.assertions,
            grammar.members,
            grammar.groups,
            grammar.counts,
        ]);
    }
    let text: String =
        (0..rng.random_range(0..8)).map(|_| pick(lists.choose(rng).unwrap(), rng)).collect();
    text.chars().filter(|_| rng.random_bool(0.93)).collect()
}
