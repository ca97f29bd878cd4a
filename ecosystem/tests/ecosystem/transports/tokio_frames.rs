//! Both formats in length-delimited frames.

use futures_util::FutureExt;
use serde_elias::{Error, ErrorKind};
use tokio::io::{AsyncReadExt, AsyncWriteExt, DuplexStream, duplex};
use tokio::net::{TcpListener, TcpStream};

use super::tokio_recipe::{Link, Result};

type Event = (u32, String);

fn event(number: u32) -> Event {
    (number, format!("door {} opened", number % 7))
}

/// A link whose peer has sent these bytes and closed.
async fn after(bytes: &[u8]) -> Link<DuplexStream> {
    let (mut peer, socket) = duplex(1 << 20);
    peer.write_all(bytes).await.unwrap();
    Link::new(socket)
}

async fn receive_all(mut link: Link<DuplexStream>) -> (Vec<Event>, Result<()>) {
    let mut events = Vec::new();
    loop {
        match link.receive_adaptive().await {
            Ok(Some(event)) => events.push(event),
            end => return (events, end.map(drop)),
        }
    }
}

#[tokio::test]
async fn a_spawned_server_answers_over_tcp() -> Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let mut client = Link::new(TcpStream::connect(listener.local_addr()?).await?);
    let server = tokio::spawn(async move {
        let mut link = Link::new(listener.accept().await?.0);
        while let Some(event) = link.receive_adaptive::<Event>().await? {
            link.send_packed(&event).await?;
        }
        Result::Ok(())
    });
    for number in 0..50 {
        client.send_adaptive(&event(number)).await?;
        assert_eq!(client.receive_packed().await?, Some(event(number)));
    }
    drop(client);
    server.await?
}

#[tokio::test]
async fn frames_may_arrive_byte_by_byte_or_all_at_once() {
    for room in [1, 3, 1 << 20] {
        let (near, far) = duplex(room);
        let send = async {
            let mut link = Link::new(near);
            for number in 0..100 {
                link.send_adaptive(&event(number)).await.unwrap();
            }
        };
        let ((), (events, end)) = tokio::join!(send, receive_all(Link::new(far)));
        assert_eq!(events, Vec::from_iter((0..100).map(event)));
        end.unwrap();
    }
}

#[tokio::test]
async fn a_cut_stream_gives_its_whole_messages_and_no_other() -> Result<()> {
    let (near, mut far) = duplex(1 << 20);
    let mut link = Link::new(near);
    let (mut bytes, mut ends) = (Vec::new(), Vec::new());
    for number in 0..3 {
        link.send_adaptive(&event(number)).await?;
        bytes.reserve(1000);
        far.read_buf(&mut bytes).await?;
        ends.push(bytes.len());
    }
    for cut in 0..=bytes.len() {
        let (events, end) = receive_all(after(&bytes[..cut]).await).await;
        let whole = ends.iter().filter(|&&end| end <= cut).count();
        assert_eq!(events, Vec::from_iter((0..whole as u32).map(event)));
        let spare = cut - ends[..whole].last().unwrap_or(&0);
        // The codec also takes a cut just after a length for a clean end.
        assert!(end.is_err() == (spare != 0) || spare == 4, "cut at {cut}");
    }
    Ok(())
}

#[tokio::test]
async fn a_huge_length_is_refused_at_once() {
    let (mut peer, socket) = duplex(100);
    peer.write_u32((256 << 10) + 1).await.unwrap();
    let outcome = Link::new(socket).receive_packed::<Event>().now_or_never();
    assert!(matches!(outcome, Some(Err(_))));
}

#[tokio::test]
async fn a_bad_packed_message_spoils_only_itself() -> Result<()> {
    let mut link = after(&[0, 0, 0, 1, 0xff, 0, 0, 0, 1, 0x80]).await;
    let error = link.receive_packed::<bool>().await.unwrap_err();
    assert_eq!(error.downcast::<Error>()?.kind(), ErrorKind::NonZeroPadding);
    assert_eq!(link.receive_packed().await?, Some(true));
    Ok(())
}

#[tokio::test]
async fn a_cancelled_send_leaves_the_adaptive_stream_sound() {
    let (near, far) = duplex(16);
    let mut link = Link::new(near);
    // Nothing reads yet, so the first send stops halfway and the second cannot start.
    let noise = std::iter::repeat_with({
        let mut rng = fastrand::Rng::with_seed(1);
        move || rng.alphanumeric()
    });
    let long = (0, String::from_iter(noise.take(50_000)));
    assert!(link.send_adaptive(&long).now_or_never().is_none());
    assert!(link.send_adaptive(&event(1)).now_or_never().is_none());
    let send = async move { link.send_adaptive(&event(8)).await.unwrap() };
    let ((), (events, end)) = tokio::join!(send, receive_all(Link::new(far)));
    assert!(events == [long, event(8)]);
    end.unwrap();
}
