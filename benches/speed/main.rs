//! What `benches/compare` does not measure: the debugger, the screen, and the languages that have
//! no peer.

mod debugger;
mod languages;
mod screen;

fn main() {
    divan::main();
}
