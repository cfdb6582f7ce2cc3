//! Every item is worked on once, whoever turns up.

use std::num::NonZeroUsize;
use std::panic::catch_unwind;
use std::sync::Barrier;
use std::time::Duration;

use honegumi_team::{Team, for_chunk_pairs, for_each, for_each_long, for_each_mut, fork, map, workers};

fn in_pool<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

#[test]
fn each_item_and_row_is_handed_out_once() {
    for threads in [1, 2, 3, 20] {
        in_pool(threads, || {
            for (count, size) in (0..70).flat_map(|count| [(count, 1), (count, 4)]) {
                let mut items = vec![0; count];
                let mut rows = vec![0; (3 * count).saturating_sub(1)];
                for_chunk_pairs(&mut items, size, &mut rows, 3, |first, items, rows| {
                    (first..).zip(items).for_each(|(number, item)| *item += 1 + number);
                    (3 * first..).zip(rows).for_each(|(number, row)| *row += 1 + number);
                });
                for_each_long(&mut items, |item| *item *= 2);
                for_each_mut(&mut items, |number, item| *item -= 1 + number);
                assert!([items, rows].iter().all(|list| list.iter().copied().eq(1..=list.len())));
            }
        });
    }
}

#[test]
fn loops_nest_within_the_threads_that_are_spare() {
    in_pool(5, || {
        let mut sums = [(0, 0); 2];
        for_each_mut(&mut sums, |_, sum| *sum = (workers(100), map(100, 7, |k| k).iter().sum()));
        assert_eq!(sums, [(2, 4950), (3, 4950)]);
        assert_eq!(workers(100), 5);
    });
}

#[test]
fn helpers_come_back_after_they_have_left() {
    let mut team = Team::new(NonZeroUsize::new(2).unwrap()).unwrap();
    let leader = std::thread::current().id();
    for pause in [0, 1, 20] {
        std::thread::sleep(Duration::from_millis(pause));
        let all_at_once = Barrier::new(3);
        team.lead(|| {
            fork(3, &|worker| {
                all_at_once.wait();
                assert_eq!(std::thread::current().id() == leader, worker == 0);
            })
        });
    }
}

#[test]
fn a_loop_ends_though_the_pool_is_busy() {
    let done = Barrier::new(2);
    let (squares, _) = in_pool(2, || {
        let looped = || {
            let squares = map(9, 1, |k| k * k);
            done.wait();
            squares
        };
        rayon::join(looped, || done.wait())
    });
    assert_eq!(squares, [0, 1, 4, 9, 16, 25, 36, 49, 64]);
}

#[test]
fn a_panic_reaches_the_leader_and_spoils_no_later_loop() {
    in_pool(3, || {
        for failing in 0..6 {
            assert!(catch_unwind(|| for_each(6, |item| assert_ne!(item, failing))).is_err());
            assert_eq!(map(6, 1, |k| k), [0, 1, 2, 3, 4, 5]);
        }
    });
}
