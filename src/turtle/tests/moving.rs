//! Moves, turns and tropisms.

use super::*;

/// The position, heading and left after a string.
fn after(string: &str, view: &str) -> [Vec3; 3] {
    let model = Model::new(&format!("{string}?P(0,0,0)?H(0,0,0)?L(0,0,0)"), view);
    let mut word = model.word.clone();
    model.turtle().answer_queries(&mut word).unwrap();
    [9, 6, 3].map(|back| Vec3::from_slice(&word.values[word.values.len() - back..]))
}

#[track_caller]
fn assert_frame(string: &str, view: &str, heading: [f32; 3], left: [f32; 3]) {
    let [_, found_heading, found_left] = after(string, view);
    assert_near(found_heading, heading);
    assert_near(found_left, left);
}

#[test]
fn turns() {
    assert_frame("+(30)", "", [-0.5, 0.866, 0.0], [-0.866, -0.5, 0.0]);
    assert_frame("-", "angle factor: 12", [0.5, 0.866, 0.0], [-0.866, 0.5, 0.0]);
    assert_frame("&(50)^(20)", "", [0.0, 0.866, -0.5], [-1.0, 0.0, 0.0]);
    assert_frame("/(50)\\(20)", "", [0.0, 1.0, 0.0], [-0.866, 0.0, -0.5]);
    assert_frame("|", "", [0.0, -1.0, 0.0], [1.0, 0.0, 0.0]);
    assert_frame("+(90)/(30)@v", "", [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]);
    assert_frame("/(40)F@R(1,2,3)", "", [0.267, 0.535, 0.802], [-0.641, 0.720, -0.267]);
    assert_frame("@R(0,1,0,1,0,0)", "", [0.0, 1.0, 0.0], [0.0, 0.0, -1.0]);
    assert_frame("@R(0,-1,0)", "", [0.0, -1.0, 0.0], [1.0, 0.0, 0.0]);
}

#[test]
fn scales() {
    assert_near(after("@D(2)F@Di(3)f@Dd(4)G", "")[0], [0.0, 9.5, 0.0]);
    assert_near(after("@DiF@DdF", "scale multiplier: 3;initial scale: 2")[0], [0.0, 8.0, 0.0]);
    assert_near(after("@D(2)?(2,3)F?(3,5)F$F$F", "")[0], [0.0, 22.0, 0.0]);
    assert_near(after("@D(2)@M(1,2,3)[F]g", "")[0], [1.0, 4.0, 3.0]);
    assert_near(after("F[%F[F]F]F%F", "interpretation past %: on")[0], [0.0, 3.0, 0.0]);
}

#[test]
fn tropisms() {
    let pull = "tropism: T: 1 0 0 E: 0.3 S: 0.1";
    assert_near(after("F(2)", pull)[0], [0.591, 1.911, 0.0]);
    assert_frame("F/(40)&(30)F", pull, [0.749, 0.588, -0.307], [-0.638, 0.764, -0.093]);
    assert_frame("F/(40)@Tf/(20)F", pull, [0.554, 0.833, 0.0], [-0.638, 0.424, -0.643]);
    assert_frame("F/(40)&(30)@Tp", "", [0.321, 0.866, -0.383], [-0.945, 0.321, -0.066]);
    assert_near(after("[@Ts(1,1)]@Ti(1)F", pull)[1], [0.389, 0.921, 0.0]);
    assert_near(after("@Td(1,0.2)F", pull)[1], [0.1, 0.995, 0.0]);
    assert_near(after("@Ts(1,3)F", pull)[1], [0.889, -0.457, 0.0]);
    assert_near(after("F", "tropism: T: 1 1 0 E: 0.3 A: 120")[1], [-0.286, 0.958, 0.0]);
    assert_near(after("F", "torque: T: 1 1 1 E: 0.3")[2], [-0.985, 0.0, 0.172]);
}

#[test]
fn the_old_tropism_acts_after_the_move() {
    let view = "tropism direction: 2,0,0;initial elasticity: 0.2;elasticity increment: 0.1";
    assert_near(after("_F", view)[0], [0.0, 1.0, 0.0]);
    assert_frame("&(30)/(20)_F", view, [0.299, 0.828, -0.474], [-0.892, 0.065, -0.448]);
    assert_near(after("+(90)_(0.3)F", "")[1], [-0.954, 0.3, 0.0]);
}

#[test]
fn a_long_walk_does_not_drift() {
    let [position, heading, _] = after(&"F+".repeat(120_000), "angle increment: 60");
    assert!(position.length() < 0.01 && heading.is_normalized(), "{position} {heading}");
}

#[test]
fn cpfgs_habits() {
    let up = |string: &str| {
        let [_, heading, left] = after(string, "");
        left.cross(heading)
    };
    assert_near(up("/(30)G@R(1,1,0)"), [0.354, -0.354, -0.866]);
    assert_near(up("/(30)g@R(1,1,0)"), [0.0, 0.0, -1.0]);
    assert_near(up("@R(1,0,0,0,1,0)"), [0.0, 1.0, 0.0]);
    assert_near(up("@R(1,0,0,1,1,1)"), [0.0, 0.0, -1.0]);
    assert_near(up("/(30)@R(0,-1,0)"), [0.5, 0.0, -0.866]);
    assert_near(after("+@R(0,0,0)", "")[1], [0.0, 1.0, 0.0]);
    assert_near(after("+(20)&(30)@R(0,1,0)&(30)", "")[1], [0.086, 0.631, -0.433]);
    assert!(Model::new("+(20)&(30)@R(0,1,0)F", "").warnings()[0].contains("askew"));
    assert_near(after("+(60)@Ts(1)F", "tropism: T: 0 -1 0 E: 0.3")[1], [-0.866, 0.5, 0.0]);
    assert_near(after("?(2,0.5)F$F", "initial scale: 3")[0], [0.0, 4.5, 0.0]);
    let model = Model::new("F(2)s(0,0)s(0)", "");
    let mut word = model.word.clone();
    model.turtle().answer_queries(&mut word).unwrap();
    assert_eq!(word.values, [2.0, 0.0, 2.0, 0.0]);
}

#[test]
fn in_lsys_every_move_records_its_frame() {
    let model =
        Model { setup: Setup::new(Dialect::Lsys), ..Model::new("/(30)g@R(1,1,0)?U(0,0,0)", "") };
    let ups = model.turtle().queries(&model.word, |query| Some(query.up)).unwrap();
    assert_near(ups[0], [0.354, -0.354, -0.866]);
}

#[test]
fn view_commands_may_share_a_line_or_span_two() {
    for view in [
        "initial scale: 2 line style: pixel Angle Increment: 30",
        "initial scale:;2;angle increment:;30",
    ] {
        assert_near(after("+F", view)[0], [-1.0, 1.732, 0.0]);
        assert_eq!(Model::new("F", view).warnings(), [""; 0]);
    }
}
