//! The origin's latest answers, kept in this isolate. The least recently used is dropped first.

use songradio_core::Bytes;
use std::cell::RefCell;
use std::collections::VecDeque;

const MAX_ANSWERS: usize = 100;
const MAX_BYTES: usize = 12 << 20;

thread_local! {
    /// The most recently used is last.
    static ANSWERS: RefCell<VecDeque<(u64, Bytes)>> = RefCell::default();
}

pub fn get(key: u64) -> Option<Bytes> {
    ANSWERS.with_borrow_mut(|answers| {
        let position = answers.iter().position(|&(known, _)| known == key)?;
        let (_, answer) = answers.remove(position)?;
        answers.push_back((key, answer.clone()));
        Some(answer)
    })
}

pub fn insert(key: u64, answer: Bytes) {
    ANSWERS.with_borrow_mut(|answers| {
        answers.retain(|&(known, _)| known != key);
        answers.push_back((key, answer));
        while answers.len() > MAX_ANSWERS || total_bytes(answers) > MAX_BYTES {
            answers.pop_front();
        }
    });
}

fn total_bytes(answers: &VecDeque<(u64, Bytes)>) -> usize {
    answers.iter().map(|(_, answer)| answer.len()).sum()
}
