//! `lambdac lsp`, over real standard input and output. `‸` marks the cursor.

mod advice;
mod client;
mod clients;
mod completion;
mod diagnostics;
mod protocol;
mod reading;
mod rename;

use self::client::Editor;
use crate::support::Project;

const SHAPES: &str = "\
-- A flat figure.
pub type Shape =
  | Dot
  -- By its side.
  | Square Nat;
pub alias Size = Nat;
let secret = 1;
-- How much it covers.
pub let area shape = match shape with | Dot -> 0 | Square n -> n * n end;
";

const IMPORT: &str = "import \"./shapes.lambda\" as shapes;\n";

/// An editor in a folder that holds `shapes.lambda`.
fn editor() -> Editor {
    Editor::new(Project::new().with("shapes.lambda", SHAPES))
}
