//! Holds a wished speed to the nearest safe one.

include!(concat!(env!("OUT_DIR"), "/brake.rs"));

fn main() {
    let (wish, gap) = (90, 200);
    match brake_choose(wish, gap) {
        _ if brake_check(wish, gap) => println!("{wish} is safe"),
        Some(speed) => println!("{wish} is not safe, but {speed} is"),
        None => println!("no speed is safe"),
    }
}
