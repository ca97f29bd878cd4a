//! The recipes and the table in docs/transports.md.

mod most_bits;
mod serial;
mod serial_recipe;
mod tokio_frames;
mod tokio_recipe;

const PAGE: &str = include_str!("../../../../docs/transports.md");

#[test]
fn the_page_shows_the_recipes_that_are_tested() {
    assert!(PAGE.contains(include_str!("serial_recipe.rs")));
    assert!(PAGE.contains(include_str!("tokio_recipe.rs")));
}
