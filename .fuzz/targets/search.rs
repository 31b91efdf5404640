//! Finding, listing and counting against brute force.
#![no_main]

use std::collections::BTreeMap;

use arbitrary::{Result, Unstructured};
use subsum::{Count, Error, Items, Limit, Query, Subset};
use subsum_fuzz::corpus::Case;
use subsum_fuzz::oracle::{self, Choice};
use subsum_fuzz::solving::{self, Question, Solver};

subsum_fuzz::target!(search);

const MOST_CHOICES: u64 = 2048;

struct Trial {
    case: Case,
    items: Items,
    question: Question,
    solver: Solver,
    choices: Vec<Choice>,
    /// False where items are unbounded in number and in size, so that brute force sees only a part.
    is_complete: bool,
}

fn search(input: &mut Unstructured) -> Result<()> {
    let (task, solver) = (input.int_in_range(0..=6)?, Solver::new(input)?);
    let (moduli, mut header) = (solving::moduli(input)?, Unstructured::new(input.bytes(8)?));
    let case = solving::case(input, &moduli, MOST_CHOICES.into())?;
    let mut question = Question::new(&mut header, &case)?;
    if task >= 4 {
        (question.closest, question.fewest) = (None, false);
    }
    let mut stocked = case.clone();
    if question.unbounded {
        let copies = question.most.unwrap_or(2);
        stocked.rows.iter_mut().for_each(|row| row.1 = row.1.min(1) * copies);
        let is_small = case.rows.iter().all(|row| row.0[0].abs() < 1 << 8)
            && moduli.iter().all(|&modulus| modulus < 1 << 16);
        let choices = (copies + 1).saturating_pow(case.rows.len() as u32);
        if choices > 4 * MOST_CHOICES || (question.most.is_none() && (!is_small || task > 2)) {
            return Ok(());
        }
    }
    subsum_fuzz::show(format_args!("task {task}\n{case:?}\n{question:?}\n{solver:?}"));
    let is_complete = !question.unbounded || question.most.is_some();
    let (items, choices) = (case.items(), oracle::choices(&stocked));
    let trial = Trial { case, items, question, solver, choices, is_complete };
    _ = match task {
        0..=2 => trial.find(),
        3 => trial.list(),
        4 => trial.count(),
        5 => trial.count_each(),
        _ => trial.shards(header.int_in_range(1..=5)?),
    };
    Ok(())
}

impl Trial {
    fn find(&self) -> Option<()> {
        let query = self.question.query(&self.case);
        self.judge(self.solver.answer(subsum::find(&self.items, &query, &self.solver.options))?);
        Some(())
    }

    fn shards(&self, shards: u64) -> Option<()> {
        let mut found = None;
        for index in 0..shards {
            let query = self.question.query(&self.case).shard(index, shards);
            match subsum::find(&self.items, &query, &self.solver.options) {
                Err(Error::Limit { limit: Limit::Shard, .. }) => {}
                outcome => found = Some(self.solver.answer(outcome)?.expect("a shard said none")),
            }
        }
        self.judge(found);
        Some(())
    }

    fn judge(&self, found: Option<Subset>) {
        let matches = self.question.matches(&self.choices);
        let best = matches.first().and_then(|best| self.question.rank(&best.sum, best.size));
        let rank = found.map(|subset| {
            let sum = oracle::checked_sum(&self.case, &subset, self.question.unbounded);
            self.question.rank(&sum, subset.size() as u64).expect("the subset is no answer")
        });
        if self.is_complete {
            assert_eq!(rank, best);
        } else if let Some(best) = best {
            assert!(rank.is_some_and(|rank| rank <= best), "{rank:?} is worse than {best:?}");
        }
    }

    fn list(&self) -> Option<()> {
        let (query, mut listed) = (self.question.query(&self.case), Vec::new());
        let matches = subsum::find_all(&self.items, &query, &self.solver.options);
        for subset in self.solver.answer(matches)?.take(self.choices.len() + 1) {
            let (subset, mut copies) = (self.solver.answer(subset)?, vec![0; self.items.len()]);
            subset.picks().iter().for_each(|pick| copies[pick.index] = pick.count as u64);
            listed.push(copies);
        }
        assert!(listed.is_sorted_by_key(|copies| copies.iter().sum::<u64>()));
        listed.sort();
        let matches = self.question.matches(&self.choices);
        assert_eq!(listed, Vec::from_iter(matches.iter().map(|choice| choice.copies.clone())));
        Some(())
    }

    fn count(&self) -> Option<()> {
        let query = self.question.query(&self.case);
        let count = self.solver.answer(subsum::count(&self.items, &query, &self.solver.options))?;
        let matches = self.question.matches(&self.choices);
        assert_eq!(count, matches.iter().map(|choice| self.ways(choice)).sum::<u128>().into());
        Some(())
    }

    fn count_each(&self) -> Option<()> {
        let order = self.case.moduli.iter().try_fold(1, |order: i128, &m| order.checked_mul(m));
        order.filter(|&order| order < 1 << 13)?;
        let mut expected = BTreeMap::new();
        for choice in self.choices.iter().filter(|choice| self.question.allows_size(choice.size)) {
            *expected.entry(&choice.sum).or_insert(0) += self.ways(choice);
        }
        let query = self.question.constrain(Query::default());
        let counts = subsum::count_each(&self.items, &query, &self.solver.options);
        let counts = self.solver.answer(counts)?.filter(|(_, count)| *count != Count::from(0));
        let expected = expected.into_iter().map(|(sum, ways)| (self.case.value(sum), ways.into()));
        assert_eq!(Vec::from_iter(counts), Vec::from_iter(expected));
        Some(())
    }

    fn ways(&self, choice: &Choice) -> u128 {
        if !self.question.unbounded {
            return choice.ways;
        }
        // The copies taken of an item are spread over the rows that it stands for.
        let spread = |(&taken, row): (&u64, &(_, u64))| {
            (0..u128::from(taken)).fold(1, |ways, at| ways * (u128::from(row.1) + at) / (at + 1))
        };
        choice.copies.iter().zip(&self.case.rows).map(spread).product()
    }
}
