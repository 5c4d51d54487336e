//! PNML, with Tina's additions where the net needs them.

use tinalens_checker::{ArcKind, Interval, Name, Net, Relation, RelationKind, System};

use super::{Refusal, blocked, check_names};
use crate::words::code;

const FORMAT: &str = "PNML";

pub fn to_pnml(net: &Net, annotations: &[String]) -> Result<String, Refusal> {
    write(net, &[], annotations)
}

/// As [`to_pnml`], with the relations.
pub fn system_to_pnml(system: &System, annotations: &[String]) -> Result<String, Refusal> {
    write(system, system.relations(), annotations)
}

fn write(net: &Net, relations: &[Relation], annotations: &[String]) -> Result<String, Refusal> {
    check_names(net, FORMAT, is_not_xml)?;
    let refuse = |what| Err(Refusal { format: FORMAT, what });
    if let Some(set) = net.sets.iter().find(|set| set.members.len() > 1) {
        let (first, second) = (&net[set.members[0]].name, &net[set.members[1]].name);
        return refuse(format!("the firing set of {} and {}", code(first), code(second)));
    }
    if let Some(index) = blocked(net).iter().position(|&is_blocked| is_blocked) {
        return refuse(format!("the blocked transition {}", code(&net.transitions[index].name)));
    }
    if let Some(line) =
        annotations.iter().find(|line| line.contains("]]>") || line.contains(is_not_xml))
    {
        return refuse(format!("the line {}", tinalens_grammar::in_backticks(line)));
    }

    let mut elements = Vec::new();
    for (id, place) in net.places.iter().enumerate() {
        let tokens = (place.tokens > 0).then(|| text("initialMarking", &place.tokens.to_string()));
        let content = naming(&place.name, &place.label) + &tokens.unwrap_or_default();
        elements.push(format!(r#"<place id="p{id}">{content}</place>"#));
    }
    for (id, transition) in net.transitions.iter().enumerate() {
        let content = naming(&transition.name, &transition.label) + &delay(transition.interval);
        elements.push(format!(r#"<transition id="t{id}">{content}</transition>"#));
    }
    let mut add_arc = |from: String, to: String, content: String| {
        let id = elements.len();
        elements.push(format!(r#"<arc id="a{id}" source="{from}" target="{to}">{content}</arc>"#));
    };
    for (id, transition) in net.transitions.iter().enumerate() {
        for arc in &transition.arcs {
            let kind = match arc.kind {
                ArcKind::Input | ArcKind::Output => "",
                ArcKind::Read => r#"<type value="test"/>"#,
                ArcKind::Inhibitor => r#"<type value="inhibitor"/>"#,
                ArcKind::Stopwatch => r#"<type value="stopwatch"/>"#,
                ArcKind::StopwatchInhibitor => r#"<type value="stopwatchinhibitor"/>"#,
                ArcKind::Reset => r#"<type value="reset"/>"#,
            };
            let weight = (arc.weight > 1).then(|| text("inscription", &arc.weight.to_string()));
            let content = weight.unwrap_or_default() + kind;
            let (place, transition) = (format!("p{}", arc.place.0), format!("t{id}"));
            match arc.kind {
                ArcKind::Output => add_arc(transition, place, content),
                _ => add_arc(place, transition, content),
            }
        }
    }
    for (high, low) in &net.priorities {
        add_arc(format!("t{}", high.0), format!("t{}", low.0), String::new());
    }
    for Relation { kind, from, to, .. } in relations {
        let kind = match kind {
            RelationKind::Forbids => r#"<type value="disabling"/>"#,
            RelationKind::Permits => r#"<type value="enabling"/>"#,
        };
        add_arc(format!("t{}", from.0), format!("t{}", to.0), kind.into());
    }
    if !annotations.is_empty() {
        // The standard allows only elements in a tool's section.
        let lines = annotations.join("\n");
        elements.push(format!(
            "<toolspecific tool=\"tinalens\" version=\"1\"><lines><![CDATA[\n{lines}\n]]></lines></toolspecific>"
        ));
    }

    let kind = match relations.is_empty() && is_ordinary(net) {
        true => "http://www.pnml.org/version-2009/grammar/ptnet",
        false => "http://www.laas.fr/tina/tpn",
    };
    let name = net.name.as_ref().map(|name| text("name", name)).unwrap_or_default();
    let elements: String = elements.iter().map(|element| format!("      {element}\n")).collect();
    Ok(format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">
  <net id="net" type="{kind}">{name}
    <page id="page">
{elements}    </page>
  </net>
</pnml>
"#
    ))
}

/// Whether the standard alone can say all of it.
fn is_ordinary(net: &Net) -> bool {
    net.priorities.is_empty()
        && net.places.iter().all(|place| place.label.is_none())
        && net.transitions.iter().all(|transition| {
            let mut kinds = transition.arcs.iter().map(|arc| arc.kind);
            transition.label.is_none()
                && transition.interval == Interval::ANY
                && kinds.all(|kind| matches!(kind, ArcKind::Input | ArcKind::Output))
        })
}

fn is_not_xml(character: char) -> bool {
    character < ' ' && character != '\t' || matches!(character, '\u{fffe}' | '\u{ffff}')
}

fn naming(name: &str, label: &Option<Name>) -> String {
    text("name", name) + &label.as_ref().map(|label| text("label", label)).unwrap_or_default()
}

fn text(element: &str, text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<{element}><text>{text}</text></{element}>")
}

fn delay(interval: Interval) -> String {
    if interval == Interval::ANY {
        return String::new();
    }
    let closure = match (interval.lower.open, interval.upper.is_none_or(|upper| upper.open)) {
        (false, false) => "closed",
        (false, true) => "closed-open",
        (true, false) => "open-closed",
        (true, true) => "open",
    };
    let upper =
        interval.upper.map_or("<ci>infty</ci>".into(), |upper| format!("<cn>{}</cn>", upper.value));
    format!(
        r#"<delay><interval xmlns="http://www.w3.org/1998/Math/MathML" closure="{closure}"><cn>{}</cn>{upper}</interval></delay>"#,
        interval.lower.value
    )
}
