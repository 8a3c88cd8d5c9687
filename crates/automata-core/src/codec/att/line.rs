//! Cutting AT&T text into automata, columns and numbers.

/// The parts between the lines that hold `--` alone.
pub(super) fn sections(text: &str) -> Vec<&str> {
    let mut sections = Vec::new();
    let mut start = 0;
    let mut searched = 0;
    while let Some(dash) =
        memchr::memchr(b'-', &text.as_bytes()[searched..]).map(|offset| searched + offset)
    {
        let line_start = text[..dash].rfind('\n').map_or(0, |newline| newline + 1);
        searched = text[dash..].find('\n').map_or(text.len(), |offset| dash + offset);
        if text[line_start..searched].trim() == "--" {
            sections.push(&text[start..line_start]);
            start = searched;
        }
    }
    if sections.is_empty() || !text[start..].trim().is_empty() {
        sections.push(&text[start..]);
    }
    sections
}

/// A line's columns. Between tabs a label can hold spaces, or be one.
pub(super) fn fields(line: &str) -> Vec<&str> {
    if let Some(fields) = with_tab_label(line.trim_end_matches('\r')) {
        return fields;
    }
    let line = line.trim_end_matches(['\r', '\t']).trim_start_matches([' ', '\t']);
    if !line.trim_end().contains('\t') && line.split(' ').nth(1).is_some() || !line.contains('\t') {
        return line.split([' ', '\t']).filter(|field| !field.is_empty()).collect();
    }
    let columns =
        line.split('\t').enumerate().map(|(column, field)| match field.trim_matches(' ') {
            "" if !field.is_empty() && (column == 2 || column == 3) => &field[..1],
            trimmed => trimmed,
        });
    let mut fields: Vec<&str> = columns.collect();
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}

/// Cuts a number off an arc's last column, where a space and no tab stands before it. Returns whether
/// it did. Only foma's labels hold spaces, and a pair of equal labels is left whole.
pub(super) fn split_weight(fields: &mut Vec<&str>) -> bool {
    let ([_, _, last] | [_, _, _, last]) = fields[..] else { return false };
    let Some((label, weight)) = last.rsplit_once(' ') else { return false };
    let label = label.trim_end();
    let is_number = weight.starts_with(|c: char| c.is_ascii_digit() || c == '-')
        && weight.parse::<f64>().is_ok();
    let is_pair_of_equals = fields.len() == 4 && fields[2] == last;
    if !is_number || label.is_empty() || label.contains(' ') || is_pair_of_equals {
        return false;
    }
    fields.pop();
    fields.extend([label, weight]);
    true
}

/// foma writes a label that is a tab as it is.
fn with_tab_label(line: &str) -> Option<Vec<&str>> {
    let (source, rest) = line.split_once('\t')?;
    let (target, labels) = rest.split_once('\t')?;
    let is_name = |name: &&str| !name.is_empty() && !name.contains('\t');
    let [input, output] = if labels == "\t\t\t" {
        [&labels[..1]; 2]
    } else if let Some(output) = labels.strip_prefix("\t\t").filter(is_name) {
        [&labels[..1], output]
    } else {
        let input = labels.strip_suffix("\t\t").filter(is_name)?;
        [input, &labels[labels.len() - 1..]]
    };
    Some(vec![source, target, input, output])
}

/// The number at `start` and where it ends, if it has 1 to 19 digits.
#[inline(always)]
pub(super) fn leading_number(bytes: &[u8], start: usize) -> Option<(u64, usize)> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    // Up to seven digits are converted at once, which spares a mispredicted loop exit for each number.
    if let Some(&chunk) = bytes.get(start..).and_then(<[u8]>::first_chunk) {
        let digits = u64::from_le_bytes(chunk) ^ (ONES * u64::from(b'0'));
        let len = ((digits | digits.wrapping_add(6 * ONES)) & (0xf0 * ONES)).trailing_zeros() / 8;
        if (1..8).contains(&len) {
            let digits = digits << (64 - 8 * len);
            let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
            let quads = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
            return Some(((quads & 0xffff) * 10_000 + (quads >> 32), start + len as usize));
        }
    }
    long_number(bytes, start)
}

#[inline(never)]
fn long_number(bytes: &[u8], start: usize) -> Option<(u64, usize)> {
    let digits = bytes.get(start..)?.iter().take_while(|byte| byte.is_ascii_digit()).take(20);
    let (number, len) = digits.fold((0u64, 0), |(number, len), digit| {
        (number.wrapping_mul(10).wrapping_add((digit - b'0').into()), len + 1)
    });
    (1..20).contains(&len).then_some((number, start + len))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_match_the_standard_parser() {
        for len in 0..=21 {
            for (digits, after) in ["999999999999999999999", "102938475601928374655"]
                .into_iter()
                .flat_map(|d| (0..=255u8).map(move |after| (&d[..len], after)))
            {
                if !after.is_ascii_digit() {
                    for padding in [0, 9].into_iter() {
                        let bytes =
                            [b"x", digits.as_bytes(), &[after], &b"777777777"[..padding]].concat();
                        assert_eq!(
                            leading_number(&bytes, 1),
                            digits
                                .parse()
                                .ok()
                                .filter(|_| len < 20)
                                .map(|number| (number, 1 + len))
                        );
                    }
                }
            }
        }
    }
}
