//! Where the methods post what they have proved, each with the time on its clock.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::question::{Knowledge, Question};
use super::settings::{Settings, Update};
use crate::budget::Lane;
use crate::effort::GRACE_FOR_A_SHORTER_RUN;

pub(super) struct Board<'a, Q: Question> {
    question: &'a Q,
    settings: &'a Settings,
    /// The names of the methods that run.
    names: Vec<&'static str>,
    /// In the order of their times, and then of their methods.
    posts: Mutex<Vec<Post<Q::Knowledge>>>,
}

struct Post<K> {
    time: u64,
    method: usize,
    found: K,
}

impl<'a, Q: Question> Board<'a, Q> {
    pub(super) fn new(question: &'a Q, settings: &'a Settings, names: Vec<&'static str>) -> Self {
        Self { question, settings, names, posts: Mutex::default() }
    }

    /// A post can only move the time of the decision forward. So a lane that is stopped for being past
    /// it is past the final one too.
    pub(super) fn post(&self, lane: &Lane, method: usize, time: u64, found: Q::Knowledge) {
        let mut posts = self.lock();
        let before = join(&posts, |_, _| true).range();
        let position = posts.partition_point(|post| (post.time, post.method) <= (time, method));
        posts.insert(position, Post { time, method, found });
        if let Some((time, grace)) = self.decision(&posts) {
            lane.finish_at(time, grace);
        }
        let range = join(&posts, |_, _| true).range();
        if let Some(on_update) = self.settings.on_update.as_ref().filter(|_| range != before) {
            on_update(Update { method: self.names[method], range });
        }
    }

    /// What the posts say whose method and time are wanted.
    pub(super) fn joined(&self, is_wanted: impl Fn(usize, u64) -> bool) -> Q::Knowledge {
        join(&self.lock(), is_wanted)
    }

    /// Once every method has ended: what is known, and the methods that it rests on.
    pub(super) fn result(&self) -> (Q::Knowledge, Vec<usize>) {
        let (question, decision) = (self.question, self.decision(&self.lock()));
        let (end, grace) = decision.unwrap_or((u64::MAX, 0));
        let of_first = self.joined(|method, time| method == 0 && time <= end.saturating_add(grace));
        if question.is_decided(&of_first) {
            return (of_first, vec![0]);
        }
        let of = |some: &[usize]| self.joined(|method, time| some.contains(&method) && time <= end);
        let mut needed: Vec<usize> = (0..self.names.len()).collect();
        let all = of(&needed);
        for spare in (0..self.names.len()).rev() {
            let rest: Vec<usize> = needed.iter().copied().filter(|&other| other != spare).collect();
            if question.gist(&of(&rest)) == question.gist(&all) {
                needed = rest;
            }
        }
        (if decision.is_some() { of(&needed) } else { all }, needed)
    }

    /// The first time at which the posts decide the question, and the grace of the first method.
    fn decision(&self, posts: &[Post<Q::Knowledge>]) -> Option<(u64, u64)> {
        let mut known = Q::Knowledge::default();
        let last = posts.iter().find(|post| {
            known.join(&post.found);
            self.question.is_decided(&known)
        })?;
        Some((last.time, if self.question.has_run(&known) { GRACE_FOR_A_SHORTER_RUN } else { 0 }))
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Post<Q::Knowledge>>> {
        self.posts.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn join<K: Knowledge>(posts: &[Post<K>], is_wanted: impl Fn(usize, u64) -> bool) -> K {
    let mut known = K::default();
    let wanted = posts.iter().filter(|post| is_wanted(post.method, post.time));
    wanted.for_each(|post| known.join(&post.found));
    known
}
