//! The `console` blocks of the documentation, run in `docs/examples`. What they show must be what
//! the commands print, apart from notes; a line of `…` stands for the rest.

use crate::workspace::{Workspace, root};

#[test]
fn the_examples_print_what_they_show() {
    for page in ["README.md", "docs/cli.md", "docs/patterns.md", "docs/weights.md"] {
        let text = std::fs::read_to_string(root().join(page)).unwrap();
        let workspace = Workspace::new();
        let blocks = text.split("```console").skip(1).filter_map(|block| block.split("```").next());
        let examples: Vec<_> = blocks.flat_map(|block| block.split("\n$ moore ").skip(1)).collect();
        assert!(examples.len() >= 2, "{page}");
        for example in examples {
            let (arguments, shown) = example.split_once('\n').unwrap_or((example, ""));
            let is_no = [
                "rejects it",
                ": rejected",
                "not disjoint",
                "different",
                "is dead",
                "\"answer\":false",
            ]
            .iter()
            .any(|no| shown.contains(no));
            let printed = workspace.run_with(arguments, "", is_no.into()).out;
            match shown.split_once('…') {
                Some((start, _)) => assert!(printed.starts_with(start), "{arguments}:\n{printed}"),
                None => assert_eq!(printed.trim_end(), shown.trim_end(), "{arguments}"),
            }
        }
    }
}
