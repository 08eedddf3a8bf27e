//! What can be wrong with an embedding model.

/// Why a model cannot be opened or run.
#[derive(Debug, thiserror::Error)]
pub enum ModelError {
    /// It is not a plain BERT.
    #[error("{key} is {found}, and only \"{expected}\" can be run")]
    Unsupported {
        /// A key of `config.json`.
        key: &'static str,
        /// The value that can be run.
        expected: &'static str,
        /// The value that it has.
        found: serde_json::Value,
    },
    /// `config.json` describes no possible network.
    #[error("its sizes do not fit together")]
    Sizes,
    /// `vocab.txt` is not UTF-8.
    #[error(transparent)]
    Vocabulary(std::str::Utf8Error),
    /// `vocab.txt` lacks this special token.
    #[error("there is no {0} token")]
    NoToken(&'static str),
    /// `model.safetensors` cannot be parsed.
    #[error("the file is damaged: {0}")]
    DamagedWeights(safetensors::SafeTensorError),
    /// It lacks the tensor of this name.
    #[error("there is no tensor {0}")]
    NoTensor(String),
    /// A tensor is of another model.
    #[error("{name} has the shape {shape:?}, which does not fit config.json and vocab.txt")]
    TensorShape {
        /// The tensor's name.
        name: String,
        /// The shape that it has.
        shape: Vec<usize>,
    },
    /// A tensor is quantised.
    #[error("{name} holds {found:?}, and only floats can be run")]
    TensorType {
        /// The tensor's name.
        name: String,
        /// The type of its numbers.
        found: safetensors::Dtype,
    },
    /// The episode took longer than it may.
    #[error("it ran past its deadline")]
    Deadline,
    /// An embedding holds an infinity or a NaN.
    #[error("the model gives values that are not numbers")]
    NotFinite,
}
