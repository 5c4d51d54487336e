//! Parses XML within limits. The parser recurses on nesting and compares all pairs of attributes,
//! so both are measured first. It is told to refuse a DTD that declares anything, which rules out
//! entities.

use roxmltree::{Document, Error, Node as Element, ParsingOptions};
use tinalens_grammar::Span;

use super::Malformed;
use crate::Code;
use crate::limits::{MAX_XML_ATTRIBUTES, MAX_XML_DEPTH, MAX_XML_NODES};

pub(super) fn parse(xml: &str) -> Result<Document<'_>, Malformed> {
    measure(xml)?;
    let doctype = xml.split_once("<!DOCTYPE").and_then(|(_, rest)| rest.split_once('>'));
    let allow_dtd =
        doctype.is_some_and(|(name, _)| !name.contains('[')) && !xml.contains("<!ENTITY");
    let options = ParsingOptions { allow_dtd, nodes_limit: MAX_XML_NODES, ..Default::default() };
    Document::parse_with_options(xml, options).map_err(|error| {
        let position = error.pos();
        let line: usize =
            xml.split_inclusive('\n').take(position.row as usize - 1).map(str::len).sum();
        let column = xml[line..].char_indices().nth(position.col as usize - 1);
        let at = column.map_or(xml.len(), |(offset, _)| line + offset);
        match error {
            Error::NodesLimitReached => {
                too_much(at, format!("has more than {MAX_XML_NODES} nodes"))
            }
            Error::DtdDetected => {
                invalid(xml.find("<!DOCTYPE").unwrap_or(0), "has a DTD, which is not read".into())
            }
            error => invalid(
                at,
                format!(
                    "is malformed: {}",
                    error.to_string().trim_end_matches(&format!(" at {position}"))
                ),
            ),
        }
    })
}

/// What stands in the element's CDATA section.
pub(super) fn character_data(element: Element<'_, '_>) -> Option<Span> {
    let written = &element.document().input_text()[element.range()];
    let start = written.find("<![CDATA[")? + "<![CDATA[".len();
    let end = start + written[start..].find("]]>")?;
    Some(Span::new(start, end).shifted(element.range().start as u32))
}

fn measure(xml: &str) -> Result<(), Malformed> {
    let (mut at, mut depth) = (0, 0usize);
    while let Some(skipped) = xml[at..].find('<') {
        at += skipped;
        let rest = &xml[at..];
        let opaque = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>"), ("</", ">")];
        if let Some((opening, closing)) =
            opaque.iter().find(|(opening, _)| rest.starts_with(opening))
        {
            depth = depth.saturating_sub(usize::from(*opening == "</"));
            let Some(length) = rest[opening.len()..].find(closing) else { break };
            at += opening.len() + length;
            continue;
        }
        let (mut quote, mut attributes) = (None, 0);
        let Some(length) = rest.bytes().position(|byte| {
            match byte {
                b'"' | b'\'' if quote.is_none() => {
                    (quote, attributes) = (Some(byte), attributes + 1)
                }
                _ if quote == Some(byte) => quote = None,
                _ => {}
            }
            byte == b'>' && quote.is_none() || attributes > MAX_XML_ATTRIBUTES
        }) else {
            break;
        };
        depth += usize::from(!rest[..length].ends_with('/') && !rest.starts_with("<!"));
        if attributes > MAX_XML_ATTRIBUTES {
            return Err(too_much(
                at,
                format!("has an element with more than {MAX_XML_ATTRIBUTES} attributes"),
            ));
        } else if depth > MAX_XML_DEPTH {
            return Err(too_much(at, format!("nests deeper than {MAX_XML_DEPTH} elements")));
        }
        at += length;
    }
    Ok(())
}

fn too_much(at: usize, what: String) -> Malformed {
    Malformed { code: Code::LimitExceeded, ..invalid(at, what) }
}

fn invalid(at: usize, what: String) -> Malformed {
    Malformed {
        code: Code::InvalidPnml,
        span: Span::at(at as u32),
        message: format!("The XML {what}."),
    }
}
