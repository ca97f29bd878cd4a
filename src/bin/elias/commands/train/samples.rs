//! The records of an input that is either JSON or a record file.

use std::io::{Cursor, Read};
use std::iter;

use crate::failure::{Failure, Outcome};
use crate::input::Origin;
use crate::json::{Reader, Reading, Record, Repairs};
use crate::records::{self, Limits, MARK};

pub type Samples<'a> = Box<dyn Iterator<Item = Outcome<Record>> + 'a>;

pub fn of<'a>(
    origin: &'a Origin,
    reading: Reading,
    limits: Limits,
    repairs: &'a Repairs,
) -> Outcome<Samples<'a>> {
    let (name, mut input, mut start) = (&origin.name, origin.open()?, Vec::new());
    let outcome = (&mut input).take(MARK.len() as u64).read_to_end(&mut start);
    outcome.map_err(|error| Failure::new(name, error))?;
    let is_record_file = start == MARK;
    let input = Cursor::new(start).chain(input);
    if is_record_file {
        let explain = |error| records::failure(name, &error, None);
        return Ok(Box::new(
            limits.reader(input).map(move |it| it.map_err(explain)),
        ));
    }
    let mut reader = Reader::new(input, name, reading, repairs);
    Ok(Box::new(iter::from_fn(move || {
        match reader.next() {
            Ok(Some(record)) if record.decoded_size() > limits.max_record_bytes => {
                let cause = "this record is too large; --max-record-bytes raises the limit";
                Err(Failure::new(
                    name,
                    format_args!("line {}: {cause}", record.line),
                ))
            }
            outcome => outcome.map(|record| record.cloned()),
        }
        .transpose()
    })))
}
