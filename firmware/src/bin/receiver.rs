//! Runs on the host, and prints each reading that arrives on standard input.

use firmware::Reading;

fn main() -> serde_elias::Result<()> {
    for reading in serde_elias::messages::<_, Reading>(std::io::stdin().lock()) {
        println!("{:?}", reading?);
    }
    Ok(())
}
