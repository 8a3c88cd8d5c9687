//! Labels that are Boolean formulas, whose valuations are too many to list.
//!
//! A letter is a class of valuations that all labels treat alike, and its name is its formula.

pub(crate) mod diagram;
mod parse;

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use diagram::{Diagrams, FALSE, Id, Node, TRUE};

/// What has a meaning of its own in a formula.
pub(crate) const OPERATORS: [char; 5] = ['&', '|', '!', '(', ')'];

const MAX_VARIABLES: usize = 1024;
const MAX_CLASSES: usize = 1 << 16;

/// The most bytes in the names of all classes together.
const MAX_NAMES: usize = 256 << 20;

/// The classes of valuations that some labels make.
pub(crate) struct Classes {
    pub(crate) names: Vec<String>,
    /// The classes on which each label is true.
    pub(crate) of_label: Vec<Vec<u32>>,
}

/// Why labels have no classes, and the label at fault if it is one.
pub(crate) struct Refusal {
    pub(crate) label: Option<usize>,
    pub(crate) cause: String,
}

impl From<String> for Refusal {
    fn from(cause: String) -> Self {
        Self { label: None, cause }
    }
}

impl Classes {
    pub(crate) fn new(labels: &[&str]) -> Result<Self, Refusal> {
        let is_variable = |name: &&str| {
            name.chars().all(|c| c.is_alphanumeric() || c == '_') && parse::constant(name).is_none()
        };
        let names: HashSet<&str> = labels.iter().flat_map(|label| parse::tokens(label)).collect();
        // The highest bit first, which suits ranges of characters.
        let names: BTreeSet<_> =
            names.into_iter().filter(is_variable).map(|name| (name.len(), name)).collect();
        let variables: Vec<&str> = names.into_iter().rev().map(|(_, name)| name).collect();
        if variables.len() > MAX_VARIABLES {
            return Err(format!(
                "{} variables are past the limit of {MAX_VARIABLES}",
                variables.len()
            )
            .into());
        }
        let numbers = variables.iter().copied().zip(0..).collect();
        let mut diagrams = Diagrams::new();
        let parse = |(index, label): (usize, &&str)| {
            parse::parse(label, &numbers, &mut diagrams)
                .map_err(|cause| Refusal { label: Some(index), cause })
        };
        let formulas: Vec<Id> = labels.iter().enumerate().map(parse).collect::<Result<_, _>>()?;
        let (partition, count) = refine(&formulas, &mut diagrams)?;
        let within = |&formula: &Id| classes_within(formula, partition, &mut diagrams);
        let of_label: Vec<Vec<u32>> = formulas.iter().map(within).collect::<Result<_, _>>()?;

        // A diagram can be exponentially shorter than its formula. The labels then name the class.
        let longest = 1000 + labels.iter().map(|label| label.len() + 4).sum::<usize>();
        let mut names = Vec::new();
        let mut total = 0;
        for (class, formula) in (0..).zip(class_formulas(partition, count, &mut diagrams)?) {
            let mut name = String::new();
            if spell(formula, &diagrams, &variables, longest, &mut name).is_none() {
                let literal = |(label, classes): (&&str, &Vec<u32>)| {
                    let sign = if classes.binary_search(&class).is_ok() { "" } else { "!" };
                    format!("{sign}({})", parse::tokens(label).collect::<String>())
                };
                name = labels.iter().zip(&of_label).map(literal).collect::<Vec<_>>().join("&");
            }
            total += name.len();
            if total > MAX_NAMES {
                return Err(format!(
                    "the formulas of the classes are past the limit of {MAX_NAMES} bytes"
                )
                .into());
            }
            names.push(name);
        }
        Ok(Self { names, of_label })
    }
}

/// The diagram that takes a valuation to its class, and the number of classes.
fn refine(formulas: &[Id], diagrams: &mut Diagrams) -> Result<(Id, usize), String> {
    let pair = match formulas {
        [] => (FALSE, FALSE),
        &[formula] => (formula, FALSE),
        _ => {
            let (front, back) = formulas.split_at(formulas.len() / 2);
            (refine(front, diagrams)?.0, refine(back, diagrams)?.0)
        }
    };
    let mut classes = HashMap::default();
    let mut settle = |diagrams: &mut Diagrams, x: Id, y: Id| {
        // Past the limit, the rest is not worked out.
        let next = classes.len() as u32;
        if classes.len() > MAX_CLASSES {
            return Some(FALSE);
        }
        let class = *classes.entry((diagrams.value(x)?, diagrams.value(y)?)).or_insert(next);
        Some(diagrams.leaf(class))
    };
    let partition = diagrams.combine(pair, &mut settle, &mut HashMap::default())?;
    if classes.len() > MAX_CLASSES {
        return Err(format!(
            "the formulas split the valuations past the limit of {MAX_CLASSES} classes"
        ));
    }
    Ok((partition, classes.len()))
}

/// In order.
fn classes_within(formula: Id, partition: Id, diagrams: &mut Diagrams) -> Result<Vec<u32>, String> {
    let mut classes = BTreeSet::new();
    let mut seen = HashSet::default();
    let mut stack = vec![(formula, partition)];
    while let Some((x, y)) = stack.pop() {
        if x == FALSE || !seen.insert((x, y)) {
            continue;
        }
        diagrams.step()?;
        match diagrams.value(y) {
            Some(class) => _ = classes.insert(class),
            None => stack.extend(diagrams.split(x, y).1),
        }
    }
    Ok(classes.into_iter().collect())
}

/// Each class's own diagram, from the nodes of the partition that lead to it.
fn class_formulas(partition: Id, count: usize, diagrams: &mut Diagrams) -> Result<Vec<Id>, String> {
    let mut parents = HashMap::<Id, Vec<Id>>::default();
    let mut stack = vec![partition];
    while let Some(id) = stack.pop() {
        let Node { low, high, .. } = diagrams.node(id);
        if diagrams.value(id).is_none() {
            for child in [low, high].into_iter() {
                let known = parents.entry(child).or_default();
                if known.is_empty() {
                    stack.push(child);
                }
                known.push(id);
            }
        }
    }
    let formula = |class: u32| {
        // A node is made after its children, so the order of ids is bottom-up.
        let leaf = diagrams.leaf(class);
        let mut built = HashMap::default();
        let mut waiting = BTreeSet::from([leaf]);
        while let Some(id) = waiting.pop_first() {
            diagrams.step()?;
            let node = diagrams.node(id);
            let [low, high] =
                [node.low, node.high].map(|child| built.get(&child).copied().unwrap_or(FALSE));
            built.insert(
                id,
                if id == leaf { TRUE } else { diagrams.branch(node.variable, low, high) },
            );
            waiting.extend(parents.get(&id).into_iter().flatten());
        }
        Ok(built[&partition])
    };
    (0..count as u32).map(formula).collect()
}

/// Appends a diagram's formula, unless the text grows past `longest`.
fn spell(
    id: Id,
    diagrams: &Diagrams,
    variables: &[&str],
    longest: usize,
    text: &mut String,
) -> Option<()> {
    if id == TRUE {
        *text += "\\true";
        return Some(());
    }
    let Node { variable, low, high } = diagrams.node(id);
    for (sign, rest, other) in
        [("!", low, high), ("", high, low)].into_iter().filter(|side| side.1 != FALSE)
    {
        if sign.is_empty() && other != FALSE {
            text.push('|');
        }
        // Beside a side that is always true, the other needs no literal.
        let is_implied = other == TRUE;
        if !is_implied {
            text.extend([sign, variables[variable as usize]]);
        }
        if rest != TRUE {
            let node = diagrams.node(rest);
            let bracket = !is_implied && node.low != FALSE && node.high != FALSE;
            if !is_implied {
                text.push('&');
            }
            if bracket {
                text.push('(');
            }
            spell(rest, diagrams, variables, longest, text)?;
            if bracket {
                text.push(')');
            }
        }
    }
    (text.len() <= longest).then_some(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// A formula's text, and its truth table over four variables.
    fn formulas() -> impl Strategy<Value = (String, u16)> {
        let leaves = [
            ("a0", 0xaaaa),
            ("a1", 0xcccc),
            ("a2", 0xf0f0),
            ("a10", 0xff00),
            ("\\true", 0xffff),
            ("\\false", 0),
        ];
        let leaf = prop::sample::select(leaves.to_vec())
            .prop_map(|(name, table)| (name.to_owned(), table));
        leaf.prop_recursive(4, 20, 2, |inner| {
            (inner.clone(), inner, 0..3).prop_map(|((x, s), (y, t), operator)| match operator {
                0 => (format!("!{x}"), !s),
                1 => (format!("({x} & {y})"), s & t),
                _ => (format!("({x}|{y})"), s | t),
            })
        })
    }

    fn table(formula: &str) -> u16 {
        let variables = ["a0", "a1", "a2", "a10"].into_iter().zip(0..).collect();
        let mut diagrams = Diagrams::new();
        let root = parse::parse(formula, &variables, &mut diagrams).unwrap();
        (0..16).fold(0, |table, valuation: u16| {
            let mut id = root;
            while diagrams.value(id).is_none() {
                let node = diagrams.node(id);
                id = if valuation >> node.variable & 1 == 1 { node.high } else { node.low };
            }
            table | u16::from(id == TRUE) << valuation
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn classes_are_those_of_the_truth_tables(labels in prop::collection::vec(formulas(), 0..6)) {
            let classes = Classes::new(&labels.iter().map(|label| &*label.0).collect::<Vec<_>>()).ok().unwrap();
            let tables: Vec<u16> = classes.names.iter().map(|name| table(name)).collect();
            let kinds: BTreeSet<Vec<u16>> = (0..16).map(|v| labels.iter().map(|label| label.1 >> v & 1).collect()).collect();
            prop_assert_eq!(tables.len(), kinds.len());
            prop_assert_eq!(tables.iter().map(|&table| u32::from(table)).sum::<u32>(), 0xffff);
            for (label, members) in labels.iter().zip(&classes.of_label) {
                prop_assert_eq!(members.iter().fold(0, |all, &class| all | tables[class as usize]), label.1);
            }
        }
    }

    #[test]
    fn wide_formulas_are_never_expanded() {
        let pairs: Vec<String> =
            (0..60).map(|i| format!("(a{} | a{})", 2 * i, 2 * i + 1)).collect();
        let classes = Classes::new(&[&pairs.join(" & ")]).ok().unwrap();
        assert!(classes.names.len() == 2 && classes.names.iter().all(|name| name.len() < 1000));

        let singles: Vec<String> = (0..40).map(|i| format!("a{i}")).collect();
        let refusal =
            Classes::new(&singles.iter().map(String::as_str).collect::<Vec<_>>()).err().unwrap();
        assert!(refusal.cause.contains("65536 classes"));
    }
}
