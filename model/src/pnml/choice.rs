//! Finds the net to read among those of a file.

use roxmltree::Node as Element;
use tinalens_grammar::in_backticks;

use super::values::text;
use super::{Malformed, malformed, tapaal};
use crate::Source;
use crate::words::{count, list};

/// The most nets that a message names.
const MAX_NAMED: usize = 10;

/// The only `net` element, or the one that was picked. It may stand in a `module`.
pub(super) fn the_net<'a, 'text>(
    root: Element<'a, 'text>,
    source: &Source,
) -> Result<Element<'a, 'text>, Malformed> {
    let holders = [root].into_iter().chain(root.children().filter(|c| c.has_tag_name("module")));
    let nets: Vec<_> =
        holders.flat_map(|h| h.children()).filter(|c| c.has_tag_name("net")).collect();
    if nets.is_empty() || !root.has_tag_name("pnml") {
        return Err(malformed(root, "PNML needs a `pnml` element with a `net` in it."));
    }
    tapaal::check_file(root, nets.len())?;
    let (place, problem) = match (&source.picked, &nets[..]) {
        (None, &[only]) => return Ok(only),
        (None, _) => (nets[1], format!("The file holds {}", count(nets.len() as u64, "net"))),
        (Some(picked), _) => match find(&nets, picked) {
            Some(net) => return Ok(net),
            None => (root, format!("{} names no single net of the file", in_backticks(picked))),
        },
    };
    let mut names: Vec<_> = (0..nets.len().min(MAX_NAMED))
        .map(|index| {
            let handle = handle(&nets, index);
            match name(nets[index]).filter(|&name| name != handle) {
                Some(name) => format!("{} ({})", in_backticks(&handle), in_backticks(name)),
                None => in_backticks(&handle),
            }
        })
        .collect();
    names.extend((nets.len() > MAX_NAMED).then(|| format!("{} more", nets.len() - MAX_NAMED)));
    let file = source.path.as_ref().map_or("FILE.pnml".into(), |_| source.name());
    let example = in_backticks(&format!("{file}#{}", handle(&nets, 0)));
    let message = format!(
        "{problem}. Pick {} on the command line, in a script or in a directive, as in {example}.",
        list(names, "or")
    );
    Err(malformed(place, message))
}

/// By its id, or else by its name, or else by its number from 1.
fn find<'a, 'text>(nets: &[Element<'a, 'text>], picked: &str) -> Option<Element<'a, 'text>> {
    let those = |key: fn(Element<'a, 'text>) -> Option<&'a str>| -> Vec<_> {
        nets.iter().copied().filter(|&net| key(net) == Some(picked)).collect()
    };
    match (&those(|net| net.attribute("id"))[..], &those(name)[..]) {
        (&[only], _) | ([], &[only]) => Some(only),
        _ => nets.get(picked.parse::<usize>().ok()?.checked_sub(1)?).copied(),
    }
}

/// What picks the net at this index.
fn handle(nets: &[Element<'_, '_>], index: usize) -> String {
    let id = nets[index].attribute("id");
    let id = id.filter(|id| !id.is_empty() && find(nets, id) == Some(nets[index]));
    id.map_or_else(|| (index + 1).to_string(), Into::into)
}

fn name<'a>(net: Element<'a, '_>) -> Option<&'a str> {
    text(net, "name").filter(|name| !name.is_empty())
}
