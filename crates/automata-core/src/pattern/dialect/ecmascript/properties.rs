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

/// The scripts whose names have several words.
const COMPOUND_SCRIPTS: &str = "\
    Anatolian_Hieroglyphs Bassa_Vah Canadian_Aboriginal Caucasian_Albanian Cypro_Minoan \
     Dives_Akuru Egyptian_Hieroglyphs Gunjala_Gondi Gurung_Khema Hanifi_Rohingya \
     Imperial_Aramaic Inscriptional_Pahlavi Inscriptional_Parthian Kayah_Li Khitan_Small_Script \
     Kirat_Rai Linear_A Linear_B Masaram_Gondi Meetei_Mayek Mende_Kikakui Meroitic_Cursive \
     Meroitic_Hieroglyphs Nag_Mundari New_Tai_Lue Nyiakeng_Puachue_Hmong Ol_Chiki Ol_Onal \
     Old_Hungarian Old_Italic Old_North_Arabian Old_Permic Old_Persian Old_Sogdian \
     Old_South_Arabian Old_Turkic Old_Uyghur Pahawh_Hmong Pau_Cin_Hau Phags_Pa Psalter_Pahlavi \
     Sora_Sompeng Syloti_Nagri Tai_Le Tai_Tham Tai_Viet Tulu_Tigalari Warang_Citi \
     Zanabazar_Square";

/// The ranges of `Changes_When_NFKC_Casefolded` in Unicode 16.0, which `regex-syntax` lacks.
const NFKC_CASEFOLDED: &str = include_str!("nfkc_casefolded.txt");

/// With the flag `v` only.
const OF_STRINGS: &str = "\
    Basic_Emoji Emoji_Keycap_Sequence RGI_Modifier_Sequence RGI_Emoji_Flag_Sequence \
                          RGI_Emoji_Modifier_Sequence RGI_Emoji_Tag_Sequence \
                          RGI_Emoji_ZWJ_Sequence RGI_Emoji";

fn is_among(name: &str, names: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

/// Whether a name is spelled exactly as a script's would be. The tables are searched without regard to
/// case, to underscores or to a first `Is`, so they alone would take more.
fn is_spelled_as_script(name: &str) -> bool {
    let squeezed = name.replace('_', "");
    let is_meant = |known: &&str| known.replace('_', "").eq_ignore_ascii_case(&squeezed);
    if let Some(known) = COMPOUND_SCRIPTS.split(' ').chain(["SignWriting"]).find(is_meant) {
        return name == known;
    }
    let rest = name.strip_prefix(|c: char| c.is_ascii_uppercase());
    !name.starts_with("Is") && rest.is_some_and(|rest| rest.chars().all(|c| c.is_ascii_lowercase()))
}

fn changes_when_nfkc_casefolded() -> Option<CharSet> {
    let character = |code: &str| char::from_u32(u32::from_str_radix(code, 16).ok()?);
    let range = |text: &str| {
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        Some((character(first)?, character(last)?))
    };
    let ranges: Option<Vec<_>> = NFKC_CASEFOLDED.split_whitespace().map(range).collect();
    ranges.map(CharSet::of_ranges)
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
            None if is_among(written, "CWKCF Changes_When_NFKC_Casefolded") => {
                changes_when_nfkc_casefolded()
            }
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
