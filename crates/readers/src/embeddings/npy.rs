use crate::error::{Error, InFile, Result};
use npyz::{DType, NpyFile, Order, TypeChar};
use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::Path;

const MAGIC: &[u8; 6] = b"\x93NUMPY";
/// As in numpy itself.
const MAX_HEADER_BYTES: usize = 10_000;
/// A plain array's header has two.
const MAX_BRACKETS: usize = 8;

/// Rows of equal length, one after another.
pub struct Matrix {
    pub values: Vec<f32>,
    pub dims: usize,
}

impl Matrix {
    pub fn rows(&self) -> usize {
        self.values.len() / self.dims.max(1)
    }

    pub fn row(&self, row: usize) -> &[f32] {
        &self.values[row * self.dims..(row + 1) * self.dims]
    }
}

pub fn is_npy(path: &Path) -> bool {
    let mut magic = [0; 6];
    File::open(path)
        .and_then(|mut file| file.read_exact(&mut magic))
        .is_ok()
        && magic == *MAGIC
}

/// The library allocates whatever length a header claims, and its parser takes twice as long for each open bracket.
fn has_plain_header(file: impl Read) -> std::io::Result<bool> {
    let mut start = Vec::new();
    file.take(2 * MAX_HEADER_BYTES as u64)
        .read_to_end(&mut start)?;
    let (length, rest) = match start.strip_prefix(MAGIC) {
        Some([1, _, a, b, rest @ ..]) => (u32::from_le_bytes([*a, *b, 0, 0]) as usize, rest),
        Some([_, _, a, b, c, d, rest @ ..]) => {
            (u32::from_le_bytes([*a, *b, *c, *d]) as usize, rest)
        }
        _ => return Ok(true),
    };
    let brackets = rest
        .iter()
        .take(length)
        .filter(|byte| b"([{".contains(byte))
        .count();
    Ok(length <= MAX_HEADER_BYTES && brackets <= MAX_BRACKETS)
}

/// A file with one vector for each row of the track files.
pub struct Reader<'a> {
    path: &'a Path,
    values: Values,
    order: Order,
    rows: usize,
    pub dims: usize,
}

type Values = Box<dyn FnMut(&mut [f32]) -> std::io::Result<()>>;

impl<'a> Reader<'a> {
    /// `what` the vectors are goes into messages.
    pub fn open(path: &'a Path, what: &str, rows: usize, max_dims: usize) -> Result<Self> {
        let refuse = |cause: String| Err(Error::file(path, cause));
        let mut file = File::open(path).in_file(path)?;
        let length = file.metadata().in_file(path)?.len();
        if !has_plain_header(&file).in_file(path)? {
            return refuse("its header is not that of a plain array of numbers".into());
        }
        file.rewind().in_file(path)?;
        let npy = NpyFile::new(BufReader::new(file))
            .map_err(|cause| Error::file(path, format!("this is not a .npy file: {cause}")))?;
        let &[found, dims] = npy.shape() else {
            return refuse(format!(
                "its shape is {:?}, and {what} need two dimensions: tracks by numbers",
                npy.shape()
            ));
        };
        if found != rows as u64 {
            return refuse(format!(
                "it has {found} rows of {what}, but the tracks have {rows} rows. Row i belongs to row i of the tracks"
            ));
        }
        if !(1..=max_dims as u64).contains(&dims) {
            return refuse(format!(
                "its {what} have {dims} dimensions, and from 1 to {max_dims} are allowed"
            ));
        }
        let DType::Plain(kind) = npy.dtype() else {
            return refuse("it holds records, and plain numbers are needed".into());
        };
        if (found * dims).saturating_mul(kind.size_field()) > length {
            return refuse(format!(
                "it is cut short: {length} bytes cannot hold {found} rows of {dims} numbers"
            ));
        }
        let order = npy.order();
        let values = match (kind.type_char(), kind.size_field()) {
            (TypeChar::Float, 2) => numbers(npy, half::f16::to_f32),
            (TypeChar::Float, 4) => numbers(npy, |value: f32| value),
            (TypeChar::Float, 8) => numbers(npy, |value: f64| value as f32),
            (TypeChar::Int, 1) => numbers(npy, |value: i8| value.into()),
            _ => {
                return refuse(format!(
                    "it holds '{kind}', and float16, float32, float64 or int8 is needed"
                ));
            }
        };
        Ok(Self {
            path,
            values: values.in_file(path)?,
            order,
            rows,
            dims: dims as usize,
        })
    }

    fn fill(&mut self, values: &mut [f32]) -> Result<()> {
        (self.values)(values)
            .map_err(|cause| Error::file(self.path, format!("it is cut short or damaged: {cause}")))
    }

    /// Only a file in Fortran's order is held whole.
    pub fn each_row(mut self, visit: &mut dyn FnMut(usize, &[f32])) -> Result<()> {
        let (mut vector, mut columns) = (vec![0.0; self.dims], Vec::new());
        if self.order == Order::Fortran {
            columns.resize(self.rows * self.dims, 0.0);
            self.fill(&mut columns)?;
        }
        for row in 0..self.rows {
            match self.order {
                Order::C => self.fill(&mut vector)?,
                Order::Fortran => vector
                    .iter_mut()
                    .zip(columns.chunks(self.rows))
                    .for_each(|(value, column)| *value = column[row]),
            }
            visit(row, &vector);
        }
        Ok(())
    }

    pub fn matrix(self) -> Result<Matrix> {
        let (mut values, dims) = (Vec::with_capacity(self.rows * self.dims), self.dims);
        self.each_row(&mut |_, vector| values.extend(vector))
            .map(|()| Matrix { values, dims })
    }
}

fn numbers<T: npyz::Deserialize + 'static>(
    npy: NpyFile<BufReader<File>>,
    convert: impl Fn(T) -> f32 + 'static,
) -> std::io::Result<Values> {
    let mut numbers = npy.data::<T>().map_err(std::io::Error::other)?;
    Ok(Box::new(move |values| {
        values
            .iter_mut()
            .zip(&mut numbers)
            .try_for_each(|(value, number)| number.map(|number| *value = convert(number)))
    }))
}
