//! Finds the states of a protocol that no sequence of events tells apart.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Connection {
    Closed,
    Connecting { attempt: u8 },
    Open,
    Idle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Event {
    Dial,
    Answer,
    Timeout,
    HangUp,
}

fn step(state: &Connection, event: &Event) -> Option<Connection> {
    match (*state, event) {
        (Connection::Closed, Event::Dial) => Some(Connection::Connecting { attempt: 0 }),
        (Connection::Connecting { attempt }, Event::Timeout) => {
            Some(Connection::Connecting { attempt: (attempt + 1) % 3 })
        }
        (Connection::Connecting { .. }, Event::Answer) => Some(Connection::Open),
        (Connection::Open | Connection::Idle, Event::Timeout) => Some(Connection::Idle),
        (Connection::Open | Connection::Idle, Event::HangUp) => Some(Connection::Closed),
        _ => None,
    }
}

fn main() -> Result<(), moore::Error> {
    let events = [Event::Dial, Event::Answer, Event::Timeout, Event::HangUp];
    let can_send = |state: &Connection| matches!(state, Connection::Open | Connection::Idle);
    let machine = moore::explore([Connection::Closed], events, step, can_send)?;
    for state in machine.states() {
        println!("{state}: {:?}", Vec::from_iter(machine.members(state)));
    }
    assert_eq!(machine.state_count(), 3);
    Ok(())
}
