//! Completion by context.

use hashbrown::HashSet;
use tinalens_grammar::{
    Dialect, Keyword, Span, Token, TokenKind, formula, quote, quote_path, unquote,
};

use super::line::{CursorLine, is_word, opening};
use crate::model::{Code, Files, Format, Model, SymbolKind, split_pick};

/// Past this, the client asks again as the word grows.
const MAX_ITEMS: usize = 200;

#[derive(Clone, Debug, Default)]
pub struct Completions {
    /// What an item replaces.
    pub span: Span,
    pub items: Vec<Completion>,
    pub is_partial: bool,
}

#[derive(Clone, Debug)]
pub struct Completion {
    pub label: String,
    /// As it is written, with braces if it needs them.
    pub text: String,
    pub kind: CompletionKind,
    pub detail: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Keyword,
    Symbol(SymbolKind),
    File,
    Folder,
    Code,
}

/// The signs of a `pr` line.
const SIGNS: [(&str, &str); 4] =
    [(">", "has priority over"), ("<", "yields to"), ("-o", "forbids"), ("-*", "permits")];

const SIGN_TOKENS: [TokenKind; 3] = [TokenKind::Greater, TokenKind::Less, TokenKind::Relation];

struct Collector {
    /// What is typed so far, in lower case and without its brace.
    typed: String,
    seen: HashSet<String>,
    found: Completions,
}

pub fn completions(model: &Model, files: &dyn Files, offset: u32) -> Completions {
    let Some(line) = CursorLine::at(model, offset) else { return Completions::default() };
    let text = &model.source.text;
    let (mut collector, typed, before) = Collector::at(text, &line.tokens, offset);
    if opening(before) == Some(Keyword::Assert)
        && before.last().is_some_and(|last| last.kind != TokenKind::Comment)
    {
        return formula_completions(text, &line.tokens, Some(model), offset);
    }

    let has = |kind| before.iter().any(|token| token.kind == kind);
    let last = before.last().map(|token| token.kind);
    match (opening(before), before.len()) {
        _ if last == Some(TokenKind::Comment) => {}
        (None, 0) => collector.openings(model.format),
        (None, 1) if has(TokenKind::DirectiveMark) => {
            collector.keywords(|k| k.dialect() == Dialect::Directive, "")
        }
        (Some(Keyword::Pr), 2..) if !SIGN_TOKENS.into_iter().any(has) => {
            match before
                .last()
                .filter(|last| last.kind == TokenKind::Minus && last.span.end == offset)
            {
                Some(minus) => (collector.found.span, collector.typed) = (minus.span, "-".into()),
                None => collector.symbols(model, SymbolKind::Transition),
            }
            for (sign, meaning) in SIGNS {
                collector.offer(sign, Into::into, CompletionKind::Keyword, meaning);
            }
        }
        (Some(Keyword::Latency), 2 | 3) => {
            collector.symbols(model, SymbolKind::Label);
            collector.symbols(model, SymbolKind::Transition);
        }
        (Some(Keyword::Tr), 1) | (Some(Keyword::Pr | Keyword::Pxl), _) => {
            collector.symbols(model, SymbolKind::Transition)
        }
        (Some(Keyword::Pl), 1) => collector.symbols(model, SymbolKind::Place),
        (Some(Keyword::Tr | Keyword::Pl), _) if last == Some(TokenKind::Colon) => {
            collector.symbols(model, SymbolKind::Label)
        }
        (Some(Keyword::Tr | Keyword::Pl), _) if wants_a_number(before) => {}
        (Some(Keyword::Tr), _) => collector.symbols(model, SymbolKind::Place),
        (Some(Keyword::Pl), _) => collector.symbols(model, SymbolKind::Transition),
        (Some(Keyword::Lb), 1) => {
            collector.symbols(model, SymbolKind::Transition);
            collector.symbols(model, SymbolKind::Place);
        }
        (Some(Keyword::Lb), 2) | (Some(Keyword::Hide | Keyword::Ren | Keyword::Intersect), _) => {
            collector.symbols(model, SymbolKind::Label);
        }
        (Some(Keyword::Fault), count) if !has(TokenKind::Keyword(Keyword::Within)) => {
            collector.symbols(model, SymbolKind::Label);
            collector.keywords(|keyword| keyword == Keyword::Within && count > 2, "");
        }
        (Some(Keyword::Load | Keyword::Source), 1)
        | (Some(Keyword::Product | Keyword::Pattern | Keyword::Verify), 2) => {
            collector.files(model, &typed, files, opening(before));
        }
        (Some(Keyword::Pattern), 3) | (Some(Keyword::Latency), 4) => {
            collector.keywords(|keyword| keyword == Keyword::Within, "")
        }
        (Some(Keyword::Product), 3) => collector.keywords(|keyword| keyword == Keyword::Never, ""),
        (Some(Keyword::Product), _) => {
            collector.observer(model, &unquote(&text[before[2].span]), files)
        }
        (Some(Keyword::Allow), _) => Code::ALL.iter().for_each(|code| {
            collector.offer(code.as_str(), Into::into, CompletionKind::Code, code.summary());
        }),
        _ => {}
    }
    let declares =
        matches!(opening(before), Some(Keyword::Tr | Keyword::Pl | Keyword::Lb | Keyword::Ren));
    collector.typed_first(text, declares)
}

/// In a formula on the line that has these tokens.
pub(super) fn formula_completions(
    text: &str,
    tokens: &[Token],
    net: Option<&Model>,
    offset: u32,
) -> Completions {
    let (mut collector, typed, before) = Collector::at(text, tokens, offset);
    let is_prose = |token: &Token| {
        token.span.touches(offset) && matches!(token.kind, TokenKind::Comment | TokenKind::Text)
    };
    if before.last().is_some_and(is_prose) || typed.parse::<u64>().is_ok() {
        return Completions::default();
    }
    use SymbolKind::{Label, Place, Transition};
    let (kinds, has_primitives): (&[_], _) = match before.last().map(|last| &text[last.span]) {
        Some("S.") => (&[Place, Label], false),
        Some("E.") => (&[Transition, Label], false),
        Some("L.") => (&[Label], true),
        _ => (&[Place, Transition, Label], true),
    };
    for (net, &kind) in
        net.into_iter().flat_map(|net| kinds.iter().map(move |kind| (&net.net, kind)))
    {
        let places = net.places.iter().map(|place| (Place, &place.name, &place.label));
        let nodes = places.chain(net.transitions.iter().map(|t| (Transition, &t.name, &t.label)));
        let names = nodes.filter_map(|(of, name, label)| match kind {
            Label => label.as_ref(),
            _ => (of == kind).then_some(name),
        });
        for name in names {
            collector.offer(name, formula::quote_name, CompletionKind::Symbol(kind), kind.noun());
        }
    }
    for primitive in formula::PRIMITIVES.iter().filter(|_| has_primitives) {
        let manual = formula::manual(primitive).unwrap_or_default();
        collector.offer(primitive, Into::into, CompletionKind::Keyword, manual);
    }
    collector.typed_first(text, false)
}

/// Inside an interval or parentheses, or after the sign of an arc.
fn wants_a_number(before: &[Token]) -> bool {
    use TokenKind::*;
    let count =
        |kinds: [TokenKind; 2]| before.iter().filter(|token| kinds.contains(&token.kind)).count();
    count([LeftBracket, RightBracket]) == 1
        || count([LeftParenthesis, RightParenthesis]) == 1
        || before.last().is_some_and(|last| matches!(last.kind, Star | Question | Bang | Minus))
}

impl Collector {
    /// With what is typed of the word at the offset, and the tokens before that word.
    fn at<'a>(text: &str, tokens: &'a [Token], offset: u32) -> (Self, String, &'a [Token]) {
        let span = match tokens.iter().rfind(|token| is_word(token) && token.span.touches(offset)) {
            Some(word) if word.kind == TokenKind::UnclosedBrace => {
                Span { end: offset, ..word.span }
            }
            Some(word) => word.span,
            None => Span::at(offset),
        };
        let typed = unquote(&text[Span { end: offset, ..span }]).into_owned();
        let before = &tokens[..tokens.partition_point(|token| token.span.start < span.start)];
        let found = Completions { span, ..Completions::default() };
        (Self { typed: typed.to_ascii_lowercase(), seen: HashSet::new(), found }, typed, before)
    }

    /// Editors accept the first item on Enter or Tab, and `p1` must not become `p10` that way. So
    /// what is written comes first, even if it is new, where writing a name `declares` it.
    fn typed_first(mut self, text: &str, declares: bool) -> Completions {
        let (written, items) = (&text[self.found.span], &mut self.found.items);
        let is_new_name = declares && !written.is_empty() && quote(&unquote(written)) == written;
        match (items.iter().position(|item| item.text == written), items.first().map(|i| i.kind)) {
            (Some(known), _) => items[..=known].rotate_right(1),
            (None, Some(kind @ CompletionKind::Symbol(_))) if is_new_name => {
                let (label, text) = (unquote(written).into(), written.into());
                items.insert(0, Completion { label, text, kind, detail: "new" });
            }
            _ => {}
        }
        self.found
    }

    fn openings(&mut self, format: Format) {
        let opens =
            |dialect| matches!(dialect, Dialect::Net | Dialect::Script) && format.takes(dialect);
        self.keywords(|keyword| opens(keyword.dialect()), "");
        self.keywords(|keyword| keyword.dialect() == Dialect::Directive, "#@ ");
    }

    fn keywords(&mut self, wanted: impl Fn(Keyword) -> bool, prefix: &str) {
        for keyword in Keyword::ALL.iter().copied().filter(|&keyword| wanted(keyword)) {
            let written = format!("{prefix}{}", keyword.as_str());
            self.offer(&written, Into::into, CompletionKind::Keyword, keyword.usage());
        }
    }

    fn symbols(&mut self, model: &Model, kind: SymbolKind) {
        let (map, net) = (&model.map, &model.net);
        // Typing a name declares it, which is no reason to offer it.
        let own =
            map.occurrence_at(self.found.span.start).filter(|own| own.span == self.found.span);
        let own =
            own.filter(|own| map.uses(own.symbol) == 1).map(|own| &map.symbol(own.symbol).name);
        let written =
            map.symbols().filter(|(_, symbol)| symbol.kind == kind).map(|(_, symbol)| &symbol.name);
        // A script also knows the names that its commands have made.
        let is_made = |of| model.format == Format::Script && kind == of;
        let places =
            net.places.iter().take_while(|_| is_made(SymbolKind::Place)).map(|place| &place.name);
        let transitions =
            net.transitions.iter().take_while(|_| is_made(SymbolKind::Transition)).map(|t| &t.name);
        let made: Vec<_> = places.chain(transitions).collect();
        let linked = model.linked().filter(|_| kind == SymbolKind::Label);
        let shared =
            linked.flat_map(|other| &other.net.transitions).filter_map(|t| t.label.as_ref());
        for name in written.chain(made).filter(|&name| Some(name) != own).chain(shared) {
            self.offer(name, quote, CompletionKind::Symbol(kind), kind.noun());
            if self.found.is_partial {
                break;
            }
        }
    }

    fn files(&mut self, model: &Model, typed: &str, files: &dyn Files, after: Option<Keyword>) {
        let folder = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
        let names = match after {
            Some(Keyword::Verify) => files.list_formulas(&model.source.resolve(folder)),
            _ => files.list(&model.source.resolve(folder)),
        };
        for name in names {
            let path = format!("{folder}{name}");
            // Tina refuses braces in the path of a script.
            let is_readable = !matches!(after, Some(Keyword::Load | Keyword::Source))
                || quote_path(&path) == path;
            if is_readable && Some(model.source.resolve(&path)) != model.source.path {
                let kind =
                    if name.ends_with('/') { CompletionKind::Folder } else { CompletionKind::File };
                self.offer(&path, quote_path, kind, "");
            }
        }
    }

    /// The line is incomplete while it is typed, so the model has not read its file.
    fn observer(&mut self, model: &Model, written: &str, files: &dyn Files) {
        let (file, net) = split_pick(written);
        let Ok(source) = files.read(&model.source.resolve(file)) else { return };
        let kind = CompletionKind::Symbol(SymbolKind::Transition);
        for transition in &Model::load(source.picking(net), files).net.transitions {
            self.offer(&transition.name, quote, kind, "transition of the observer");
        }
    }

    fn offer<'a>(
        &mut self,
        name: &'a str,
        spell: fn(&'a str) -> std::borrow::Cow<'a, str>,
        kind: CompletionKind,
        detail: &'static str,
    ) {
        let mut letters = name.bytes().map(|byte| byte.to_ascii_lowercase());
        if !self.typed.bytes().all(|typed| letters.any(|letter| letter == typed)) {
            return;
        }
        if self.found.items.len() == MAX_ITEMS {
            self.found.is_partial = true;
        } else if self.seen.insert(name.into()) {
            self.found.items.push(Completion {
                label: name.into(),
                text: spell(name).into(),
                kind,
                detail,
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cursor, load_files};

    fn offered(path: &str, line: &str) -> String {
        let (text, offset) =
            cursor(&format!("tr open : a idle -> {{half way}}\ntr shut : b\n{line}"));
        let files = [(path, &*text), ("my watch.net", "tr alarm : c"), ("lib/part.ndr", "")];
        let found = completions(&load_files(files), &files, offset);
        found.items.iter().map(|item| item.text.as_str()).collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn the_context_decides() {
        for (line, expected) in [
            ("p$0", "pl, pr, pxl, #@ product, #@ pattern"),
            ("#@ $0", "fault, hide, product, pattern, allow, assert, verify, latency"),
            ("tr t $0", "idle, {half way}"),
            ("tr t [1,2] id$0 ->", "id, idle"),
            ("tr t -> {ha$0", "{half way}"),
            ("tr t -> hw$0", "hw, {half way}"),
            ("tr t p10 -> p1$0", "p1, p10"),
            ("tr u p10 p1 ->\ntr t -> p1$0", "p1, p10"),
            ("tr t : $0", "a, b"),
            ("tr t [1,$0", ""),
            ("tr t idle*$0", ""),
            ("pl p (1) $0", "open, shut"),
            ("pr open > s$0", "shut"),
            ("pr open $0", "open, shut, >, <, -o, -*"),
            ("pr open -$0", "-o, -*"),
            ("pr open -* $0", "open, shut"),
            ("#@ assert [] (id$0", "idle"),
            ("#@ assert <> dea$0", "dead"),
            ("#@ assert E.$0", "open, shut, a, b"),
            ("pl p1\n#@ assert idle <= 1$0", ""),
            ("pl div\n#@ assert S.di$0", "{div}"),
            ("#@ latency a $0", "a, b, open, shut"),
            ("#@ latency a b $0", "within"),
            ("pxl $0", "open, shut"),
            ("lb $0", "open, shut, idle, {half way}"),
            ("#@ fault a $0", "a, b, within"),
            ("#@ fault a within $0", ""),
            ("#@ product $0", "lib/, {my watch.net}"),
            ("#@ pattern lib/$0", "lib/part.ndr"),
            ("#@ product {my watch.net} $0", "never"),
            ("#@ product {my watch.net} never $0", "alarm"),
            ("#@ product {my watch.net}\ntr t : $0", "a, b, c"),
            ("#@ allow deadl$0", "deadline-missed, deadlock"),
            ("# tr t $0", ""),
        ] {
            assert_eq!(offered("a.net", line), expected, "{line}");
        }
    }

    #[test]
    fn a_script_offers_its_commands_and_the_names_that_they_make() {
        assert_eq!(offered("a.tpn", "sy$0"), "sync");
        assert_eq!(offered("a.tpn", "load $0"), "lib/");
        assert_eq!(offered("a.tpn", "merge\npl {idle.$0"), "{idle.1}");
    }
}
