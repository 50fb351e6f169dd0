//! One run: find the scheduler's redex, flip the coin, rewrite.
//!
//! Terms grow as deep as a run is long, so the machine does not start from the root at each step. It keeps the
//! path to the last redex, and climbs only as far as the last step can have changed the scheduler's choice.

use std::time::Instant;

use fastrand::Rng;
use surely_kernel::System;
use surely_kernel::base::ids::RuleId;
use surely_kernel::terms::Term;

use super::show::show;
use super::store::{Node, NodeId, Pattern, Program, Store};
use super::{End, Scheduler};

const STEPS_BETWEEN_CLOCK_READINGS: u64 = 16;

/// A term on the path, as it was when the machine left it for its argument `hole`.
struct Frame {
    parent: NodeId,
    hole: usize,
    /// Whether this frame and those above it can hold no redex while the hole is being rewritten.
    inert: bool,
}

impl Frame {
    fn filled(&self, store: &mut Store, program: &Program, argument: NodeId) -> NodeId {
        let parent = store.node(self.parent);
        let mut arguments = parent.arguments.to_vec();
        arguments[self.hole] = argument;
        store.make(program, parent.symbol, &arguments)
    }
}

pub(super) struct Machine {
    program: Program,
    start: Pattern,
    scheduler: Scheduler,
    /// How many levels above itself a step can make a redex.
    reach: usize,
    store: Store,
    path: Vec<Frame>,
}

impl Machine {
    pub fn new(system: &System, start: &Term, scheduler: Scheduler) -> Self {
        let mut program = Program::new(system);
        let start = program.pattern(start);
        // A repeated variable compares whole subterms, however deep.
        let reach_of = |lhs: &Term| if lhs.is_linear() { lhs.depth() } else { usize::MAX };
        let reach = system.rules().iter().map(|(_, rule)| reach_of(rule.lhs())).max().unwrap_or(0);
        Self { program, start, scheduler, reach, store: Store::default(), path: Vec::new() }
    }

    /// Runs the start term for at most `limit` steps, unless the deadline comes first. After each step, `watch` gets
    /// its rule and the subterm that it has left.
    pub fn run(
        &mut self,
        limit: u64,
        random: &mut Rng,
        deadline: Instant,
        mut watch: impl FnMut(&mut Self, RuleId, NodeId),
    ) -> Option<End> {
        self.store.clear();
        self.path.clear();
        let mut focus = self.store.instance(&self.program, &self.start, &[]);
        let mut steps = 0;
        loop {
            if steps % STEPS_BETWEEN_CLOCK_READINGS == 0 && Instant::now() >= deadline {
                return None;
            }
            focus = self.climb(focus);
            if self.store.is_normal(focus) {
                return Some(End::Stopped { steps, normal_form: focus });
            } else if steps == limit {
                return Some(End::TooLong);
            } else if self.store.is_full() {
                return Some(End::TooLarge);
            }
            let redex = self.descend(focus, random);
            let (rule, result) = self.rewrite(redex, random)?;
            watch(self, rule, result);
            focus = result;
            steps += 1;
        }
    }

    /// Climbs to a term that holds the next redex, or else to the root.
    fn climb(&mut self, mut focus: NodeId) -> NodeId {
        let mut levels = match self.scheduler {
            Scheduler::Innermost => 0,
            Scheduler::Outermost => self.reach,
            Scheduler::Random => usize::MAX,
        };
        while let Some(frame) = self.path.pop_if(|frame| (levels > 0 && !frame.inert) || self.store.is_normal(focus)) {
            focus = frame.filled(&mut self.store, &self.program, focus);
            levels = levels.saturating_sub(1);
        }
        focus
    }

    fn descend(&mut self, mut focus: NodeId, random: &mut Rng) -> NodeId {
        while let Some(hole) = self.next_hole(focus, random) {
            let node = self.store.node(focus);
            let unfinished = node.arguments.iter().filter(|&&argument| !self.store.is_normal(argument)).count();
            let inert = unfinished == 1
                && self.program.rules(node.symbol).is_empty()
                && self.path.last().is_none_or(|frame| frame.inert);
            self.path.push(Frame { parent: focus, hole, inert });
            focus = node.arguments[hole];
        }
        focus
    }

    /// The argument that holds the scheduler's redex, unless that is the term itself.
    fn next_hole(&self, focus: NodeId, random: &mut Rng) -> Option<usize> {
        let node = self.store.node(focus);
        let mut unfinished = (node.arguments.iter().map(|&argument| self.store.node(argument).redexes).enumerate())
            .filter(|&(_, redexes)| redexes > 0.0);
        match self.scheduler {
            Scheduler::Outermost if node.is_redex => None,
            Scheduler::Innermost | Scheduler::Outermost => unfinished.next().map(|(hole, _)| hole),
            Scheduler::Random => {
                // Each argument displaces the choice so far with its share of the redexes seen.
                let (mut choice, mut seen) = (None, f64::from(node.is_redex));
                for (hole, redexes) in unfinished {
                    let share = 1.0 / (1.0 + seen / redexes);
                    seen = (seen + redexes).min(f64::MAX);
                    if random.f64() < share {
                        choice = Some(hole);
                    }
                }
                choice
            }
        }
    }

    fn rewrite(&mut self, redex: NodeId, random: &mut Rng) -> Option<(RuleId, NodeId)> {
        let mut matching = self.store.matching(&self.program, redex);
        let rule = match self.scheduler {
            Scheduler::Innermost | Scheduler::Outermost => matching.next(),
            Scheduler::Random => random.choice(matching.by_ref().collect::<Vec<_>>()),
        }?;
        drop(matching);
        Some((rule.id, self.store.rewrite(&self.program, rule, redex, random.u64(..))))
    }

    pub fn node(&self, term: NodeId) -> &Node {
        self.store.node(term)
    }

    pub fn show_start(&mut self) -> String {
        let start = self.store.instance(&self.program, &self.start, &[]);
        show(&self.store, &self.program, start)
    }

    /// The whole term, with `focus` at the end of the path.
    pub fn show(&mut self, focus: NodeId) -> String {
        let whole =
            self.path.iter().rev().fold(focus, |below, frame| frame.filled(&mut self.store, &self.program, below));
        show(&self.store, &self.program, whole)
    }
}
