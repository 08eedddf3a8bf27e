//! A list of byte strings in one chunk: a count, the end of each, then their bytes.

#[derive(Clone, Copy)]
pub struct Block<'a> {
    ends: &'a [[u8; 4]],
    body: &'a [u8],
}

impl<'a> Block<'a> {
    pub fn encode(items: &[impl AsRef<[u8]>]) -> Vec<u8> {
        let mut bytes = (items.len() as u32).to_le_bytes().to_vec();
        let mut end = 0;
        for item in items {
            end += item.as_ref().len() as u32;
            bytes.extend(end.to_le_bytes());
        }
        items.iter().for_each(|item| bytes.extend(item.as_ref()));
        bytes
    }

    /// Bytes that are no block read as an empty one.
    pub fn new(bytes: &'a [u8]) -> Self {
        let split = || {
            let (count, rest) = bytes.split_first_chunk()?;
            rest.split_at_checked((u32::from_le_bytes(*count) as usize).checked_mul(4)?)
        };
        let (ends, body) = split().unwrap_or_default();
        Self {
            ends: ends.as_chunks().0,
            body,
        }
    }

    pub fn get(self, at: usize) -> Option<&'a [u8]> {
        let end = |at: usize| {
            self.ends
                .get(at)
                .map(|end| u32::from_le_bytes(*end) as usize)
        };
        self.body
            .get(at.checked_sub(1).map_or(Some(0), end)?..end(at)?)
    }

    pub fn iter(self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.ends.len()).map_while(move |at| self.get(at))
    }
}
