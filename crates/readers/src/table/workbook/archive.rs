//! Checks the zip archive that a workbook is stored in, before the xlsx library opens it.

use crate::error::{Error, Locate, Result};
use crate::location::SourceLocation;
use crate::table::{TableError, limits};
use std::fs::File;
use std::io::{self, BufReader, Read};
use zip::ZipArchive;

/// Every Office document has this member.
const CONTENT_TYPES: &str = "[Content_Types].xml";

/// Unpacks everything once without keeping it, since an archive's own account of its sizes may be
/// false.
pub fn check_archive(file: &SourceLocation) -> Result<()> {
    let damaged = |cause| Error::at(file, TableError::DamagedArchive(cause));

    let handle = File::open(&file.path).at(file)?;
    let packed = handle.metadata().at(file)?.len();
    let mut archive = ZipArchive::new(BufReader::new(handle)).map_err(damaged)?;
    if archive.index_for_name(CONTENT_TYPES).is_none() {
        return Err(Error::at(file, TableError::NotAWorkbook));
    }

    let mut unpacked = 0;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        let mut member = member.take(limits::max_unpacked_bytes(packed) + 1);
        unpacked += io::copy(&mut member, &mut io::sink())
            .map_err(TableError::DamagedArchiveMember)
            .at(file)?;
        limits::check_unpacked(packed, unpacked).at(file)?;
    }
    Ok(())
}
