//! The manual agrees with the product.

use tinalens::model::Code;

use crate::support::{repository, run_in};

fn page(name: &str) -> String {
    std::fs::read_to_string(repository().join(name)).unwrap().replace("\r\n", "\n")
}

#[test]
fn every_code_has_its_entry() {
    let page = page("docs/diagnostics.md");
    for code in Code::ALL {
        let row = format!("| `{code}` | {} |", code.severity().as_str());
        assert!(page.contains(&row), "docs/diagnostics.md lacks {row}");
    }
}

#[test]
fn every_example_shown_is_what_the_binary_prints() {
    let pages = ["README.md", "docs/tutorial.md", "docs/command-line.md", "docs/tina.md"]
        .map(page)
        .concat();
    let examples: Vec<&str> = pages.split("```console\n$ tinalens ").skip(1).collect();
    assert!(examples.len() >= 4);
    for example in examples {
        let (arguments, shown) = example.split_once("```").unwrap().0.split_once('\n').unwrap();
        let printed = run_in(&repository(), arguments, b"").stdout.replace('\\', "/");
        assert_eq!(printed.trim_end(), shown.trim_end(), "tinalens {arguments}");
    }
}
