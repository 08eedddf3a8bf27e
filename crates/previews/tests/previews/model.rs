use crate::support::{fixture, model_folder};
use songradio_previews::Model;

#[test]
fn embeddings_agree_with_other_implementations_alone_and_in_a_batch() {
    #[derive(serde::Deserialize)]
    struct Case {
        text: String,
        embedding: Vec<f32>,
    }
    // From Hugging Face's tokenizer, and ONNX Runtime on an int8 copy of the model.
    let cases: Vec<Case> =
        serde_json::from_slice(&std::fs::read(fixture("embeddings.json")).unwrap()).unwrap();
    let texts = [
        &cases[0].text,
        &cases[1].text,
        "This is an example sentence",
    ];
    let model = Model::open(&model_folder()).unwrap();
    let batch = model.embed(&texts, None).unwrap();
    for (case, ours) in cases.iter().zip(&batch) {
        let cosine: f32 = ours.iter().zip(&case.embedding).map(|(a, b)| a * b).sum();
        assert!(cosine > 0.98, "{cosine}: {}", case.text);
    }
    // How sentence-transformers' embedding of that sentence begins.
    let published = [
        0.067_656_9,
        0.063_495_9,
        0.048_713_1,
        0.079_305,
        0.037_448_1,
        0.002_652_7,
    ];
    for ours in [&batch[2], &model.embed(&texts[2..], None).unwrap()[0]] {
        assert!(
            ours.iter()
                .zip(published)
                .all(|(ours, theirs)| (ours - theirs).abs() < 1e-5),
            "{:?}",
            &ours[..6]
        );
    }
}

#[test]
fn a_model_that_cannot_be_run_is_refused_with_its_file_and_cause() {
    let config = std::fs::read_to_string(model_folder().join("config.json")).unwrap();
    let cases = [
        (
            config.replace("\"bert\"", "\"mpnet\""),
            "config.json: model_type is \"mpnet\"",
        ),
        (
            config.replace("\"num_attention_heads\": 12", "\"num_attention_heads\": 0"),
            "sizes do not fit",
        ),
        (config, "model.safetensors: the file is damaged"),
    ];
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(
        model_folder().join("vocab.txt"),
        folder.path().join("vocab.txt"),
    )
    .unwrap();
    std::fs::write(
        folder.path().join("model.safetensors"),
        "version https://git-lfs.github.com/spec/v1",
    )
    .unwrap();
    for (config, cause) in cases {
        std::fs::write(folder.path().join("config.json"), config).unwrap();
        let error = format!("{:#}", Model::open(folder.path()).err().unwrap());
        assert!(error.contains(cause), "{error}");
    }
}
