//! The bounds on any table. Each is far above real use, and keeps a small file from costing much
//! time or memory.

/// Text is held in memory while it is read.
pub const MAX_FILE_BYTES: u64 = 8 << 30;
/// The header is looked for among this many rows.
pub const HEADER_ROWS: usize = 30;
const MAX_COLUMNS: usize = 5000;
const MAX_ROW_BYTES: usize = 4 << 20;
/// For Parquet, in which a list takes three levels. The JSON library has its own bound, of 127.
const MAX_DEPTH: usize = 32;
/// Real tables shrink some 3 to 50 times.
const MAX_COMPRESSION_RATIO: u64 = 200;
/// Up to this unpacked size, any ratio will do.
const ANY_RATIO_BYTES: u64 = 64 << 20;

/// The bound that a table is beyond. Reading stops there, so the true amount may be greater.
#[derive(Debug, thiserror::Error)]
pub enum LimitError {
    /// The file, or what it unpacks to, is too large to hold.
    #[error("it is over 8 GiB: split it into several files, or use Parquet")]
    FileSize {
        /// How many were found.
        bytes: u64,
    },
    /// The table is too wide.
    #[error("there are more than 5,000 columns")]
    Columns {
        /// How many were found.
        count: usize,
    },
    /// A Parquet column has too many lists or groups inside one another.
    #[error("a column is nested over 32 deep")]
    Depth {
        /// How many were found.
        levels: usize,
    },
    /// One row is too long.
    #[error("this row is over 4 MiB")]
    RowSize {
        /// How many were found.
        bytes: usize,
    },
    /// A compressed file unpacks to far more than a real table would.
    #[error("it unpacks to over 200 times its size: give the table as plain CSV")]
    CompressionRatio {
        /// The size of the file, in bytes.
        packed: u64,
        /// How many bytes it had unpacked to.
        unpacked: u64,
    },
}

pub fn check_file(bytes: u64) -> Result<(), LimitError> {
    if bytes > MAX_FILE_BYTES {
        return Err(LimitError::FileSize { bytes });
    }
    Ok(())
}

pub fn check_columns(count: usize) -> Result<(), LimitError> {
    if count > MAX_COLUMNS {
        return Err(LimitError::Columns { count });
    }
    Ok(())
}

pub fn check_depth(levels: usize) -> Result<(), LimitError> {
    if levels > MAX_DEPTH {
        return Err(LimitError::Depth { levels });
    }
    Ok(())
}

pub fn check_row(bytes: usize) -> Result<(), LimitError> {
    if bytes > MAX_ROW_BYTES {
        return Err(LimitError::RowSize { bytes });
    }
    Ok(())
}

pub fn check_unpacked(packed: u64, unpacked: u64) -> Result<(), LimitError> {
    check_file(unpacked)?;
    if unpacked > max_unpacked_bytes(packed) {
        return Err(LimitError::CompressionRatio { packed, unpacked });
    }
    Ok(())
}

/// The most that a compressed file of `packed` bytes may unpack to.
pub fn max_unpacked_bytes(packed: u64) -> u64 {
    packed
        .saturating_mul(MAX_COMPRESSION_RATIO)
        .clamp(ANY_RATIO_BYTES, MAX_FILE_BYTES)
}
