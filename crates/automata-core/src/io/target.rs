//! What the name of an output file asks for.

use std::path::Path;

use crate::codec::{self, Format};
use crate::document::FormatError;

/// Extensions that promise what no format here can give. Any other unknown one, such as `.txt`,
/// `.fst` or `.out`, promises nothing.
const FOREIGN: [&str; 30] = [
    "png", "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "svgz", "pdf", "ps", "eps", "tex",
    "tikz", "html", "htm", "doc", "docx", "xls", "xlsx", "ods", "yaml", "yml", "graphml", "zip",
    "bz2", "xz", "zst", "hfst", "foma",
];

/// What the name of an output file asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// A format, by its extension.
    Format(Format),
    /// A drawing, by `.svg`.
    Drawing,
    /// Nothing in particular.
    Any,
}

impl Target {
    /// A last `.gz` is passed over.
    ///
    /// # Errors
    /// If the extension is that of something that cannot be written, such as `.png`.
    pub fn of(path: &Path) -> Result<Self, FormatError> {
        match codec::extension(path).as_deref() {
            Some("svg") => Ok(Self::Drawing),
            Some(extension) if FOREIGN.contains(&extension) => {
                let usual = Format::all().filter_map(|format| format.codec().extensions.first());
                let usual =
                    codec::enumerate(usual.map(|usual| format!(".{usual}")).collect(), "or");
                Err(FormatError::unsupported(format!(
                    ".{extension} files cannot be written; a drawing is .svg, and automata are {usual}"
                )))
            }
            _ => Ok(Format::from_extension(path).map_or(Self::Any, Self::Format)),
        }
    }
}
