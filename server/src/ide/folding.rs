//! A run of comments folds, and so does a paragraph of declarations.

use tinalens_grammar::{Span, line_spans};

use crate::model::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub span: Span,
    pub is_comment: bool,
}

/// A paragraph ends at a blank line or a comment, so a comment folds apart from what it explains.
pub fn folds(model: &Model) -> Vec<Fold> {
    let text = &model.source.text;
    let is_comment = |&line: &Span| {
        let code = Some(text[line].trim_start()).filter(|code| !code.is_empty())?;
        Some(code.starts_with('#') && !code.starts_with("#@"))
    };
    let lines: Vec<Span> = line_spans(text).take_while(|_| model.has_lines()).collect();
    (lines.chunk_by(|above, below| is_comment(above) == is_comment(below)))
        .filter_map(|run| match run {
            [first, .., last] => {
                Some(Fold { span: first.to(*last), is_comment: is_comment(first)? })
            }
            _ => None,
        })
        .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn comments_and_paragraphs() {
        let text = "# a\n# b\n#@ fault f\ntr t : f\n\n\ntr u\n# c\ntr v\r\ntr w";
        let folds = super::folds(&crate::testing::load(text));
        let folds: Vec<_> = folds.iter().map(|fold| (&text[fold.span], fold.is_comment)).collect();
        assert_eq!(
            folds,
            [("# a\n# b", true), ("#@ fault f\ntr t : f", false), ("tr v\r\ntr w", false)]
        );
    }
}
