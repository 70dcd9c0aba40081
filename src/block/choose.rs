//! Which models are worth trying on a block.
//!
//! Samples give each model a *bid*: about the least that it could cost. The lowest bidder is coded
//! first, and another only if its bid is below the best payload so far.

use super::base::Reference;
use super::cost::{BYTE, Cost};
use super::encode::Contest;
use super::level::{Effort, ModelEffort, Parser, Planning};
use super::model::numbers::{self, Candidate, Recipe};
use super::model::{Model, repeats, table};
use super::preamble::Preamble;
use crate::kernel::Kernel;
use crate::memory::{Buffer, Scratch, copy};

/// The bid of a model that cannot be priced. No search is worth making to shorten such a payload.
const NEGLIGIBLE: Cost = 40 * BYTE;

#[derive(Default)]
pub(super) struct Splitters {
    numbers: numbers::Splitter,
    repeats: repeats::Splitter,
    /// The base's bytes for the block, and the block after them.
    window: Scratch,
}

#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub block: &'a [u8],
    /// With the base's bytes for the block.
    pub base: Option<(Reference, &'a [u8])>,
}

impl<'a> Subject<'a> {
    fn base_bytes(self) -> Option<&'a [u8]> {
        self.base.map(|(_, bytes)| bytes)
    }

    fn preamble(self, model: Model) -> Preamble {
        Preamble { reference: self.base.map(|(reference, _)| reference), model }
    }
}

#[derive(Clone, Copy)]
enum Bidder {
    Recipe(Recipe),
    Repeats,
}

type Bid = (Cost, Bidder);

fn bid_of(Candidate { recipe, bid, .. }: Candidate) -> Bid {
    (bid, Bidder::Recipe(recipe))
}

pub(super) struct Chooser<'c, 'a> {
    pub kernel: Kernel,
    pub splitters: &'c mut Splitters,
    pub contest: &'c mut Contest<'a>,
}

impl Chooser<'_, '_> {
    /// A base only adds entries, and so does an effort beyond its rival's. So neither makes a block larger.
    pub fn enter_all(&mut self, effort: &Effort, subject: Subject) {
        effort.rival.inspect(|rival| self.enter_all(rival, subject));
        let (kernel, block, alone) =
            (self.kernel, subject.block, Subject { base: None, ..subject });
        let Some(models) = &effort.models else {
            let (outline, streams) = numbers::plain(block);
            self.contest.enter(effort.planning, &alone.preamble(Model::Numbers(outline)), &streams);
            return;
        };
        let shape = models.table.as_ref().and_then(|table| table::Shape::of(kernel, table, block));
        let recipes = self.splitters.numbers.find(kernel, &models.numbers, block);
        let Candidate { recipe, cost, .. } = recipes[0];
        let mut with_repeats = match models.parser {
            Parser::Optimal => Some(0),
            _ => repeats::estimate(
                kernel,
                &mut self.splitters.repeats,
                block,
                cost,
                recipe.is_identity(),
            ),
        };
        let repeats_bid = |cost: Cost| (cost.max(NEGLIGIBLE), Bidder::Repeats);

        if let Some(base) = subject.base_bytes() {
            let recipes = self.splitters.numbers.find_against(kernel, &models.numbers, block, base);
            let has_repeats = with_repeats.is_some_and(|with_repeats| with_repeats < cost);
            let may_repeat = has_repeats || repeats::is_moved_in(block, base);
            let useful = recipes.into_iter().filter(|against| against.cost < cost);
            let bids = useful.map(bid_of).chain(may_repeat.then(|| repeats_bid(0)));
            self.enter(models, effort.planning, subject, bids.collect(), block.len());
            let is_priced = !has_repeats && shape.is_none();
            if self.is_out_of_reach(effort, block, is_priced.then_some(cost)) {
                return;
            }
        }
        // No sample tells what columns cost, so they are coded first.
        let mut least = block.len();
        if let Some(shape) = shape {
            least = self.enter_table(models, effort.planning, alone, shape);
            // They mostly win, which makes a closer look at the repeats worth its time.
            if (least as Cost * BYTE) < cost && models.parser != Parser::Optimal {
                let splitter = &mut self.splitters.repeats;
                let closer = |_| repeats::estimate_rows(kernel, splitter, block, shape.row_len);
                with_repeats = with_repeats.map(closer);
            }
        }
        let bids = recipes.into_iter().map(bid_of).chain(with_repeats.map(repeats_bid));
        self.enter(models, effort.planning, alone, bids.collect(), least);
    }

    /// `least` is the length to beat. It is never that of an entry with another base or effort, so
    /// that those cannot change which entries are made.
    fn enter(
        &mut self,
        models: &ModelEffort,
        planning: Planning,
        subject: Subject,
        mut bids: Vec<Bid>,
        mut least: usize,
    ) {
        bids.sort_by_key(|&(cost, _)| cost);
        for (cost, bidder) in bids {
            if cost < least as Cost * BYTE {
                least = least.min(match bidder {
                    Bidder::Recipe(recipe) => self.enter_recipe(models, planning, subject, recipe),
                    Bidder::Repeats => self.enter_repeats(models.parser, planning, subject),
                });
            }
        }
    }

    /// These return the payload's length.
    fn enter_recipe(
        &mut self,
        models: &ModelEffort,
        planning: Planning,
        subject: Subject,
        recipe: Recipe,
    ) -> usize {
        let (block, base) = (subject.block, subject.base_bytes());
        let (outline, streams) =
            self.splitters.numbers.split(self.kernel, &models.numbers, recipe, block, base);
        self.contest.enter(planning, &subject.preamble(Model::Numbers(outline)), &streams)
    }

    fn enter_repeats(&mut self, parser: Parser, planning: Planning, subject: Subject) -> usize {
        if parser == Parser::Optimal {
            // It takes twenty times as long as the greedy parser. It gains up to a quarter on that,
            // and less where little repeats.
            let greedy = self.enter_repeats(Parser::Greedy, Planning::Sampled, subject);
            let least = subject.base.map_or(self.contest.least_alone(), |_| self.contest.least());
            let most_gain = (greedy / 4).min(subject.block.len().saturating_sub(greedy) / 2);
            if most_gain == 0 || greedy - most_gain > least {
                return greedy;
            }
        }
        let (mut window, mut start) = (subject.block, 0);
        if let Some(base) = subject.base_bytes() {
            let room = self.splitters.window.room(2 * base.len());
            let (theirs, ours) = room.split_at_mut(base.len());
            copy(base, theirs);
            copy(subject.block, ours);
            (window, start) = (room, base.len());
        }
        let (counts, streams) = self.splitters.repeats.split(self.kernel, parser, window, start);
        self.contest.enter(planning, &subject.preamble(Model::Repeats(counts)), &streams)
    }

    fn enter_table(
        &mut self,
        models: &ModelEffort,
        planning: Planning,
        subject: Subject,
        shape: table::Shape,
    ) -> usize {
        // Its memory is not kept, or the largest sheets of all kinds of table would add up.
        let (mut table, repeats) = (table::Splitter::default(), &mut self.splitters.repeats);
        match table.split(self.kernel, models, shape, subject.block, repeats) {
            Some((outline, streams)) => {
                self.contest.enter(planning, &subject.preamble(Model::Table(outline)), &streams)
            }
            None => subject.block.len(),
        }
    }

    /// Whether `block` alone is sure to be larger than the leader, which spares coding it. `estimate`
    /// is its cost, if it has no repeats and is no table.
    fn is_out_of_reach(&mut self, effort: &Effort, block: &[u8], estimate: Option<Cost>) -> bool {
        let least = self.contest.least();
        // Samples tell the size of dense data well, and that of sparse data badly.
        if let Some(estimate) =
            estimate.map(|cost| (cost / BYTE) as usize).filter(|&len| len >= block.len() / 4)
        {
            return least < estimate * 3 / 4;
        }
        // Otherwise a part is coded, if that can be enough to show it.
        let part = &block[..block.len() / 16];
        if part.len() <= 2 * least {
            return false;
        }
        let (mut out, mut rival) = (Buffer::default(), Buffer::default());
        let (contest, splitters) =
            (&mut Contest::new(self.kernel, part, &mut out, &mut rival), &mut Splitters::default());
        Chooser { kernel: self.kernel, splitters, contest }
            .enter_all(effort, Subject { block: part, base: None });
        contest.least() > 2 * least
    }
}
