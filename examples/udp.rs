//! Sends game states over loopback UDP, dropping and reordering packets on the way.
//!
//! Both ends hold a dictionary, so each packet is small and still decodes alone.

use std::error::Error;
use std::net::UdpSocket;
use std::time::Duration;

use fastrand::Rng;
use serde::{Deserialize, Serialize};
use serde_elias::adaptive::Dictionary;

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct State {
    tick: u32,
    player: String,
    position: (f32, f32),
    health: u8,
    weapon: Weapon,
    firing: bool,
    target: Option<String>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
enum Weapon {
    Knife,
    Pistol,
    Rifle,
}

const PLAYERS: [&str; 4] = ["red-scout", "red-medic", "blue-scout", "blue-medic"];

/// Makes up a match, in which the players take turns to report where they are, to a tenth.
fn play(seed: u64, ticks: u32) -> Vec<State> {
    let mut rng = Rng::with_seed(seed);
    let mut places = [(500, 500); PLAYERS.len()];
    let state = |tick| {
        let turn = tick as usize % PLAYERS.len();
        let (x, y) = &mut places[turn];
        *x += rng.i32(-5..=5);
        *y += rng.i32(-5..=5);
        let firing = rng.u8(..5) == 0;
        State {
            tick,
            player: PLAYERS[turn].into(),
            position: (*x as f32 / 10.0, *y as f32 / 10.0),
            health: if rng.u8(..4) == 0 {
                rng.u8(1..100)
            } else {
                100
            },
            weapon: [Weapon::Knife, Weapon::Pistol, Weapon::Rifle][rng.usize(..3)],
            firing,
            target: firing.then(|| PLAYERS[(turn + 2) % PLAYERS.len()].into()),
        }
    };
    (0..ticks).map(state).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    // Train on an earlier match. A game would ship these bytes with both programs.
    let ours = Dictionary::train(play(1, 2000))?;
    let theirs = Dictionary::from_bytes(ours.as_bytes())?;

    let sender = UdpSocket::bind("127.0.0.1:0")?;
    let receiver = UdpSocket::bind("127.0.0.1:0")?;
    sender.connect(receiver.local_addr()?)?;
    receiver.connect(sender.local_addr()?)?;
    receiver.set_read_timeout(Some(Duration::from_secs(5)))?;

    let states = play(2, 2000);
    let mut network = Rng::with_seed(3);
    let (mut bytes, mut arrived, mut late, mut newest) = (0, 0, 0, 0);
    for burst in states.chunks(4) {
        let mut packets = Vec::new();
        for state in burst {
            packets.push(ours.encode(state)?);
        }
        bytes += packets.iter().map(Vec::len).sum::<usize>();

        // Loopback is too reliable, so lose one packet in ten and shuffle the others.
        packets.retain(|_| network.u8(..10) != 0);
        network.shuffle(&mut packets);
        for packet in &packets {
            sender.send(packet)?;
        }

        let mut buffer = [0; 1500];
        for _ in &packets {
            let len = receiver.recv(&mut buffer)?;
            let state: State = theirs.decode(&buffer[..len])?;
            assert_eq!(state, states[state.tick as usize]);
            arrived += 1;
            late += usize::from(state.tick < newest);
            newest = newest.max(state.tick);
        }
    }

    let (mut packed, mut bincode) = (0, 0);
    for state in &states {
        packed += serde_elias::to_bytes(state)?.len();
        bincode += bincode2::serde::encode_to_vec(state, bincode2::config::standard())?.len();
    }
    let count = states.len();
    println!("{arrived} of {count} packets arrived, {late} of them late, and each one decoded.");
    for (name, total) in [
        ("dictionary", bytes),
        ("packed", packed),
        ("bincode 2", bincode),
    ] {
        println!(
            "{name:10} {:5.1} bytes a packet",
            total as f64 / count as f64
        );
    }
    Ok(())
}
