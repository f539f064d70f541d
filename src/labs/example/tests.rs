use crate::testing::{number, settled_in};

#[test]
fn the_vector_is_exact_and_the_winner_is_the_nearest_of_eight_directions() {
    let decoded = |settings: &str| number(&settled_in(super::lab(), settings), "decoded");
    assert!((decoded("heading=30 decoder=vector") - 30.0).abs() < 1e-6);
    assert!((decoded("heading=30 decoder=winner") - 45.0).abs() < 1e-6);
}
