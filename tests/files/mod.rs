//! The readers and writers of each format, through the binary.

mod formulas;
mod pnml;
mod tina;
mod written;

use crate::support::Folder;

impl Folder {
    /// What `convert` makes of the file, in Tina's language.
    fn as_net(&self, file: &str) -> String {
        let run = self.run(&format!("convert {file} --to net"));
        assert_eq!(run.code, 0, "{run:?}");
        run.stdout
    }

    /// What the editor shows while the file is typed, as `code: message`.
    fn findings(&self, file: &str) -> Vec<String> {
        let json = self.run(&format!("check --syntax-only --format json {file}")).json();
        let findings = json["files"][0]["diagnostics"].as_array().expect("there is a list");
        let text =
            |finding: &serde_json::Value, key: &str| finding[key].as_str().unwrap().to_string();
        findings.iter().map(|f| format!("{}: {}", text(f, "code"), text(f, "message"))).collect()
    }
}
