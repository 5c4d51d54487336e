//! The formulas of the Model Checking Contest, with the contest's answers.

use super::{nets, run};

#[test]
#[ignore = "needs the nets of TINALENS_NETS"]
fn every_formula_gets_the_answer_of_the_contest() {
    let files = std::fs::read_dir(nets("contest")).unwrap().map(|entry| entry.unwrap().path());
    let mut checked = 0;
    for file in files.filter(|file| file.extension().is_some_and(|ending| ending == "ltl")) {
        let model = file.file_stem().unwrap().to_str().unwrap();
        let text = std::fs::read_to_string(&file).unwrap();
        let expected: Vec<bool> = (text.lines().filter_map(|line| line.split_once(';')))
            .map(|(_, comment)| comment.contains("TRUE"))
            .collect();

        let answer = run("contest", &format!("verify {model}.net {model}.ltl --format json"));
        let found = answer.json();
        let found = found["formulas"].as_array().unwrap();
        assert_eq!(found.len(), expected.len(), "{model}");
        for (found, &holds) in found.iter().zip(&expected) {
            assert_eq!(found["holds"], holds, "{model}: {}", found["formula"]);
            assert_eq!(found["run"].is_object(), !holds, "{model}: {}", found["formula"]);
        }
        assert_eq!(answer.code, i32::from(expected.contains(&false)), "{model}");
        checked += expected.len();
    }
    assert_eq!(checked, 1985);
}
