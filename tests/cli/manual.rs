//! The manual agrees with the product.

use tinalens::model::Code;

use crate::support::{repository, run_words};

fn page(name: &str) -> String {
    std::fs::read_to_string(repository().join(name)).unwrap().replace("\r\n", "\n")
}

fn pages() -> Vec<String> {
    let files = std::fs::read_dir(repository().join("docs")).unwrap();
    let names = files.map(|file| format!("docs/{}", file.unwrap().file_name().display()));
    names.filter(|name| name.ends_with(".md")).chain(["README.md".into()]).collect()
}

#[test]
fn every_link_leads_somewhere() {
    let anchor = |heading: &str| {
        let kept = |c: &char| c.is_alphanumeric() || "-_ ".contains(*c);
        heading.trim().to_lowercase().chars().filter(kept).collect::<String>().replace(' ', "-")
    };
    let mut broken = Vec::new();
    for name in pages() {
        let text = page(&name);
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0)) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => repository().join(&name),
                _ => repository().join(&name).with_file_name("").join(file),
            };
            let has_section = || {
                let text = std::fs::read_to_string(&target).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                headings.any(|line| anchor(line.trim_start_matches('#')) == section)
            };
            if !(link.contains("://") || target.exists() && (section.is_empty() || has_section())) {
                broken.push(format!("{name}: {link}"));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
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
    let pages = pages().iter().map(|name| page(name)).collect::<String>();
    let examples: Vec<&str> = pages.split("```console\n$ tinalens ").skip(1).collect();
    assert!(examples.len() >= 4);
    for example in examples {
        let (arguments, shown) = example.split_once("```").unwrap().0.split_once('\n').unwrap();
        // Every second piece stands in single quotes.
        let pieces = arguments.split('\'').enumerate();
        let words = pieces.flat_map(|(index, piece)| match index % 2 {
            0 => piece.split_whitespace().collect(),
            _ => vec![piece],
        });
        let printed = run_words(&repository(), &words.collect::<Vec<_>>(), b"").stdout;
        let printed = printed.replace("samples\\", "samples/");
        assert_eq!(printed.trim_end(), shown.trim_end(), "tinalens {arguments}");
    }
}
