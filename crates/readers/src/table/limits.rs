//! The bounds on any table. Each is far above real use, and keeps a small file from costing much time or memory.

/// Text is held in memory while it is read.
pub const MAX_FILE_BYTES: u64 = 8 << 30;
const MAX_COLUMNS: usize = 5000;
/// The header is looked for among this many rows.
pub const HEADER_ROWS: usize = 30;
const MAX_ROW_BYTES: usize = 4 << 20;
/// For Parquet, in which a list takes three levels. The JSON library has its own bound, of 127.
const MAX_DEPTH: usize = 32;
/// Real tables shrink some 3 to 50 times.
const MAX_RATIO: u64 = 200;
/// Up to this size, any ratio will do.
const SMALL: u64 = 64 << 20;

type Checked = Result<(), &'static str>;

fn require(holds: bool, cause: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(cause) }
}

pub fn check_file(bytes: u64) -> Checked {
    require(
        bytes <= MAX_FILE_BYTES,
        "it is over 8 GiB: split it into several files, or use Parquet",
    )
}

pub fn check_columns(count: usize) -> Checked {
    require(count <= MAX_COLUMNS, "there are more than 5,000 columns")
}

pub fn check_depth(levels: usize) -> Checked {
    require(levels <= MAX_DEPTH, "a column is nested over 32 deep")
}

pub fn check_row(bytes: usize) -> Checked {
    require(bytes <= MAX_ROW_BYTES, "this row is over 4 MiB")
}

/// The most that a compressed file of `packed` bytes may unpack to.
pub fn unpacked_bytes(packed: u64) -> u64 {
    packed
        .saturating_mul(MAX_RATIO)
        .clamp(SMALL, MAX_FILE_BYTES)
}

pub fn check_unpacked(packed: u64, unpacked: u64) -> Checked {
    check_file(unpacked)?;
    require(
        unpacked <= unpacked_bytes(packed),
        "it unpacks to over 200 times its size: give the table as plain CSV",
    )
}
