//! The names in `\p{…}`. ECMAScript takes only Unicode's exact spellings, and only some properties.

use super::{EcmaScript, Mode};
use crate::document::{CharSet, Fault, look_up};

const CATEGORIES: &str = "\
    C Other Cc Control cntrl Cf Format Cn Unassigned Co Private_Use Cs Surrogate L Letter LC \
     Cased_Letter Ll Lowercase_Letter Lm Modifier_Letter Lo Other_Letter Lt Titlecase_Letter Lu \
     Uppercase_Letter M Mark Combining_Mark Mc Spacing_Mark Me Enclosing_Mark Mn Nonspacing_Mark \
     N Number Nd Decimal_Number digit Nl Letter_Number No Other_Number P Punctuation punct Pc \
     Connector_Punctuation Pd Dash_Punctuation Pe Close_Punctuation Pf Final_Punctuation Pi \
     Initial_Punctuation Po Other_Punctuation Ps Open_Punctuation S Symbol Sc Currency_Symbol Sk \
     Modifier_Symbol Sm Math_Symbol So Other_Symbol Z Separator Zl Line_Separator Zp \
     Paragraph_Separator Zs Space_Separator";

const BINARY: &str = "\
    ASCII ASCII_Hex_Digit AHex Alphabetic Alpha Any Assigned Bidi_Control Bidi_C Bidi_Mirrored \
     Bidi_M Case_Ignorable CI Cased Changes_When_Casefolded CWCF Changes_When_Casemapped CWCM \
     Changes_When_Lowercased CWL Changes_When_NFKC_Casefolded CWKCF Changes_When_Titlecased CWT \
     Changes_When_Uppercased CWU Dash Default_Ignorable_Code_Point DI Deprecated Dep Diacritic \
     Dia Emoji Emoji_Component EComp Emoji_Modifier EMod Emoji_Modifier_Base EBase \
     Emoji_Presentation EPres Extended_Pictographic ExtPict Extender Ext Grapheme_Base Gr_Base \
     Grapheme_Extend Gr_Ext Hex_Digit Hex IDS_Binary_Operator IDSB IDS_Trinary_Operator IDST \
     ID_Continue IDC ID_Start IDS Ideographic Ideo Join_Control Join_C Logical_Order_Exception \
     LOE Lowercase Lower Math Noncharacter_Code_Point NChar Pattern_Syntax Pat_Syn \
     Pattern_White_Space Pat_WS Quotation_Mark QMark Radical Regional_Indicator RI \
     Sentence_Terminal STerm Soft_Dotted SD Terminal_Punctuation Term Unified_Ideograph UIdeo \
     Uppercase Upper Variation_Selector VS White_Space WSpace space XID_Continue XIDC XID_Start \
     XIDS";

/// With the flag `v` only.
const OF_STRINGS: &str = "\
    Basic_Emoji Emoji_Keycap_Sequence RGI_Modifier_Sequence RGI_Emoji_Flag_Sequence \
                          RGI_Emoji_Modifier_Sequence RGI_Emoji_Tag_Sequence \
                          RGI_Emoji_ZWJ_Sequence RGI_Emoji";

fn is_among(name: &str, names: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

/// Whether a name is capitalized as those of scripts are, as in `Old_Italic`.
fn is_spelled_as_script(name: &str) -> bool {
    let is_capitalized = |word: &str| {
        let rest = word.strip_prefix(|c: char| c.is_ascii_uppercase());
        rest.is_some_and(|rest| rest.chars().all(|c| c.is_ascii_lowercase()))
    };
    name == "SignWriting" || name.split('_').all(is_capitalized)
}

fn category(name: &str) -> Option<CharSet> {
    match name {
        "Cs" | "Surrogate" => Some(CharSet::default()),
        _ => look_up(&format!(r"\p{{gc={name}}}")),
    }
}

impl EcmaScript<'_> {
    /// After `\p`.
    pub(super) fn property(&mut self) -> Result<CharSet, Fault> {
        if !self.parser.eat("{") {
            return Err(self.parser.unknown_escape('p'));
        }
        let written = self.parser.until("}")?;
        let as_in_rust = || look_up(&format!(r"\p{{{written}}}"));
        let unknown = || self.parser.fault(format_args!("ECMAScript has no property {written:?}"));
        let set = match written.split_once('=') {
            None if is_among(written, CATEGORIES) => category(written),
            None if is_among(written, BINARY) => as_in_rust(),
            None if is_among(written, OF_STRINGS) && self.mode == Mode::Sets => None,
            Some(("General_Category" | "gc", name)) if is_among(name, CATEGORIES) => category(name),
            Some(("Script" | "sc" | "Script_Extensions" | "scx", name))
                if is_spelled_as_script(name) =>
            {
                as_in_rust()
            }
            _ => return Err(unknown()),
        };
        // A script that we do not know may be newer than our tables.
        set.ok_or_else(|| {
            self.parser.fault(format_args!("the property {written} is not supported")).unsupported()
        })
    }
}
