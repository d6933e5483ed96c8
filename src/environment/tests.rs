use glam::Vec3;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::collisions::{Collisions, Contest};
use super::message::{Field, Format, Reply, write_following, write_query};
use super::{Query, Responder};

/// The answers, from comparing each pair.
fn by_every_pair(collisions: &Collisions, queries: &[Query]) -> Vec<f32> {
    let balls: Vec<_> = queries.iter().map(|query| collisions.ball(query).unwrap()).collect();
    let mut answers = vec![1.0; balls.len()];
    for (i, (ball, group)) in balls.iter().enumerate() {
        for (j, (rival, its_group)) in balls.iter().enumerate() {
            let wins = match collisions.contest {
                Contest::VigourThenSize => answers[j] == 1.0 && rival.strength > ball.strength,
                _ => rival.strength >= ball.strength,
            };
            if i != j && group == its_group && wins && ball.touches(rival) {
                answers[i] = 0.0;
            }
        }
    }
    answers
}

fn queries() -> impl Strategy<Value = Vec<Query>> {
    // On a lattice, so that many touch exactly and many tie.
    let query = ([-20..20, 0..4, -20..20], 0..6, 0..3).prop_map(|(place, first, second)| Query {
        position: Vec3::from(place.map(|units| units as f32 * 0.1)),
        values: vec![first as f32 * 0.05, second as f32],
        ..Query::default()
    });
    prop::collection::vec(query, 0..300)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_index_finds_what_comparing_each_pair_does(queries in queries(), is_3d: bool) {
        for contest in [Contest::Vigour { distance: 0.3 }, Contest::Size, Contest::VigourThenSize] {
            let conversions = ["%g"; 3].map(str::to_owned);
            let mut collisions = Collisions { contest, is_3d, conversions, span: Default::default() };
            let mut answered = queries.clone();
            collisions.answer(&mut answered, 0).unwrap();
            let answers: Vec<_> = answered.iter().map(|query| query.values[0]).collect();
            prop_assert_eq!(answers, by_every_pair(&collisions, &queries));
        }
    }
}

#[test]
fn a_query_is_a_line_and_one_more_for_each_field() {
    let mut query = Query {
        position: Vec3::new(1.26, 2.0, 3.0),
        scale: 0.5,
        values: vec![1.234_567_9, 2.0],
        ..Query::default()
    };
    write_following(&mut query.following, "A", &[7.0]);
    let formats = [(Field::Position, "P:%.1f %g"), (Field::Scale, " %g")]
        .map(|(field, pattern)| Format::new(field, pattern.into()).unwrap());
    let mut text = String::new();
    write_query(&mut text, 12, &query, &formats);
    assert_eq!(text, "12 E(1.23457,2)A(7)\nP:1.3 2\n 0.5\n");
}

#[test]
fn long_commands_follow_a_query_cut_short() {
    for (name, sent) in
        [("@O", "@O(1)"), ("@Gc", "@G"), ("?P", "?"), ("?", "?(1)"), ("~a", "~a(1)")]
    {
        let mut text = String::new();
        write_following(&mut text, name, &[1.0]);
        assert_eq!(text, sent);
    }
}

#[test]
fn replies_are_read_as_cpfg_reads_them() {
    let answer = |values: &[Option<f32>]| Some(Reply::Answer { id: 3, values: values.to_vec() });
    assert_eq!(Reply::read("3 E(,5)"), answer(&[None, Some(5.0)]));
    assert_eq!(Reply::read("3 ?E( 1e-2 )B(2)\r"), answer(&[Some(0.01)]));
    assert_eq!(Reply::read("3 E"), answer(&[None]));
    assert_eq!(Reply::read("Control: 5"), Some(Reply::End));
    assert_eq!(Reply::read("Control: 1"), Some(Reply::Pause));
    for nonsense in
        ["hello", "3 X(1)", "3E(1)", "-1 E(1)", "3 E(x)", "3 E(nan)", "3 E(1e39)", "3 E(1"]
    {
        assert_eq!(Reply::read(nonsense), None, "{nonsense}");
    }
}
