//! Encodes a value in both formats, and shows where the packed bits go.

use serde::{Deserialize, Serialize};
use serde_elias::adaptive;

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Player {
    name: String,
    level: u32,
    online: bool,
    scores: Vec<u32>,
}

fn main() -> serde_elias::Result<()> {
    let player = Player {
        name: "Ada".into(),
        level: 7,
        online: true,
        scores: (1000..1040).collect(),
    };

    let packed = serde_elias::to_bytes(&player)?;
    assert_eq!(serde_elias::from_bytes::<Player>(&packed)?, player);
    println!("packed: {} bytes", packed.len());

    let learned = adaptive::to_bytes(&player)?;
    assert_eq!(adaptive::from_bytes::<Player>(&learned)?, player);
    println!("adaptive: {} bytes, with the field names", learned.len());

    println!("\n{}", serde_elias::explain(&player)?);
    Ok(())
}
