//! `library MODULUS FILE` prints the number of sums and the best seconds that the library takes
//! for `sums`, for pushing each item online, and for `find`.
//!
//! `library MODULUS` prints the seconds for a bitset step on one thread and on all, and for a
//! memory copy of the same size.

use std::time::Instant;

use subsum::{Engine, Error, Group, Items, Online, Options, Query, Stats};

/// The result, and the best time of as many runs as fit in half a second. There are at least
/// three, since a virtual machine is slow to hand out memory at first.
fn timed<T>(mut work: impl FnMut() -> Result<T, Error>) -> Result<(T, f64), Error> {
    let (opened, mut best, mut runs) = (Instant::now(), f64::INFINITY, 0);
    loop {
        let started = Instant::now();
        let result = std::hint::black_box(work()?);
        best = best.min(started.elapsed().as_secs_f64());
        runs += 1;
        if runs >= 3 && opened.elapsed().as_secs_f64() > 0.5 {
            return Ok((result, best));
        }
    }
}

fn compare_tasks() -> Result<(), Error> {
    let (moduli, values) = subsum_baselines::input();
    let (modulus, options) = (moduli[0], Options::new());
    let items = Items::from_values(Group::cyclic(modulus.into())?, values.iter().copied())?;
    let ((count, sums), offline) =
        timed(|| subsum::sums(&items, &options).map(|sums| (sums.count(), sums)))?;
    let (online_count, online) = timed(|| {
        let mut online = Online::new(items.group().clone(), &options)?;
        values.iter().try_for_each(|&value| online.push(value, 1).map(drop))?;
        online.count()
    })?;
    assert_eq!(count, online_count);
    // The slowest of some targets, among them the total, which may need every item.
    let total = values.iter().fold(0, |total, value| (total + value) % modulus);
    let mut find = 0f64;
    for target in [total, modulus / 3, modulus / 7].into_iter().filter(|&target| target > 0) {
        let (subset, seconds) = timed(|| subsum::find(&items, &Query::target(target), &options))?;
        assert_eq!(subset.is_some(), sums.contains(target));
        find = find.max(seconds);
    }
    println!("{count} {offline} {online} {find}");
    Ok(())
}

fn compare_step_with_copy(modulus: u64) -> Result<(), Error> {
    let group = Group::cyclic(modulus.into())?;
    // Small combinations of two far-apart elements turn by any distance and never fill the group.
    let far = (modulus as f64 * 0.381_966) as u64;
    let mut seconds = Vec::new();
    for threads in [1, 0] {
        let solve = |len: u64| {
            let items = Items::from_values(
                group.clone(),
                (1..=len).map(|index| far * (index % 13 + 1) + index),
            )?;
            let stats = Stats::new();
            subsum::sums(
                &items,
                &Options::new().engine(Engine::Bitset).threads(threads).stats(&stats),
            )?;
            Ok(stats
                .counters()
                .iter()
                .find(|counter| counter.0 == "bitset steps")
                .map_or(0, |counter| counter.1))
        };
        // The difference leaves out the allocation, as the copy does.
        let (few, many) = (timed(|| solve(13))?, timed(|| solve(65))?);
        seconds.push((many.1 - few.1) / (many.0 - few.0) as f64);
    }
    let (source, mut target) = (vec![1u8; modulus as usize / 8], vec![2u8; modulus as usize / 8]);
    let ((), copy) = timed(|| {
        std::hint::black_box(&mut target).copy_from_slice(std::hint::black_box(&source));
        Ok(())
    })?;
    println!("{} {} {copy}", seconds[0], seconds[1]);
    Ok(())
}

fn main() -> Result<(), Error> {
    match &std::env::args().collect::<Vec<_>>()[..] {
        [_, modulus] => compare_step_with_copy(modulus.parse().expect("a modulus")),
        _ => compare_tasks(),
    }
}
