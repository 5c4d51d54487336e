//! Nets with several copies of a random one, which share some of its places.

use fastrand::Rng;
use tinalens_checker::{
    FiringSet, Net, Place, PlaceId, Relation, System, Transition, TransitionId,
};

pub struct Replicas {
    pub system: System,
    /// For each node of the original, its copies. Those of a shared place are all the same.
    pub places: Vec<Vec<PlaceId>>,
    pub transitions: Vec<Vec<TransitionId>>,
}

/// Three or four copies, with their nodes in any order. The fourth may differ in one detail, and its labels
/// may be its own. Only the first copy keeps the label `f` if there are four.
pub fn replicas(original: &System, seed: u64) -> Replicas {
    let random = &mut Rng::with_seed(seed);
    let copies = 3 + usize::from(random.u32(..3) == 0);
    let is_shared: Vec<bool> =
        original.place_ids().map(|place| random.u32(..4) < 1 + u32::from(place.0 == 0)).collect();
    let mut slots = |counts: Vec<usize>| -> Vec<Vec<usize>> {
        let mut free: Vec<usize> = (0..counts.iter().sum()).collect();
        random.shuffle(&mut free);
        let cycled = |own: Vec<usize>| own.into_iter().cycle().take(copies).collect();
        counts.iter().map(|count| cycled(free.split_off(free.len() - count))).collect()
    };
    let places =
        slots(is_shared.iter().map(|&is_shared| if is_shared { 1 } else { copies }).collect());
    let transitions = slots(vec![copies; original.transitions.len()]);
    let places: Vec<Vec<_>> =
        places.into_iter().map(|ids| ids.into_iter().map(PlaceId::new).collect()).collect();
    let transitions: Vec<Vec<_>> = transitions
        .into_iter()
        .map(|ids| ids.into_iter().map(TransitionId::new).collect())
        .collect();

    let (mut net, mut relations) = (Net::default(), Vec::new());
    net.places.resize(places.iter().flatten().max().unwrap().index() + 1, Place::default());
    net.transitions.resize(copies * transitions.len(), Transition::default());
    let has_own_labels = random.u32(..4) == 0;
    for copy in 0..copies {
        let image = |t: TransitionId| transitions[t.index()][copy];
        for (place, ids) in original.places.iter().zip(&places) {
            net[ids[copy]] =
                Place { name: format!("{}_{copy}", place.name).into(), ..place.clone() };
        }
        for t in original.transition_ids() {
            let mut own = original[t].clone();
            own.name = format!("{}_{copy}", own.name).into();
            own.arcs.iter_mut().for_each(|arc| arc.place = places[arc.place.index()][copy]);
            own.label = match own.label {
                Some(label) if label == "f" => (copies == 3 || copy == 0).then_some(label),
                Some(label) if has_own_labels => Some(format!("{label}{copy}").into()),
                label => label,
            };
            net[image(t)] = own;
        }
        let sets = original.sets.iter();
        net.sets.extend(sets.map(|set| FiringSet::of(set.members.iter().map(|&t| image(t)))));
        // The fourth copy may lack its priorities and relations.
        if copy < 3 || random.u32(..4) > 0 {
            net.priorities.extend(original.priorities.iter().map(|&(a, b)| (image(a), image(b))));
            let own = original.relations().iter();
            relations.extend(own.map(|r| Relation::new(r.kind, image(r.from), image(r.to))));
        }
    }
    if let Some(&odd) = transitions[random.usize(..transitions.len())].get(3) {
        match random.u32(..6) {
            0 => net[odd].interval.upper = None,
            1 => net[odd].interval.lower = tinalens_checker::Endpoint::closed(0),
            2 => _ = net[odd].arcs.pop(),
            _ => {}
        }
    }
    random.shuffle(&mut net.sets);
    let system = System::new(net).unwrap().with_relations(relations).unwrap();
    Replicas { system, places, transitions }
}
