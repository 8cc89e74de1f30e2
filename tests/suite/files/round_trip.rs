//! Text that no macro touches comes out byte for byte, whatever its encoding is guessed to be.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, GB18030, GBK, IBM866, SHIFT_JIS, UTF_8, WINDOWS_1253};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::support::Folder;

/// Each language, with the start of a line whose rest it copies.
const LANGUAGES: [(&str, &str); 6] = [
    ("mp", "; "),
    ("mpl", "; "),
    ("ml1", "; "),
    ("stdl", "; "),
    ("u", "// "),
    ("m4", "# "),
];

/// Sentences that steer the detector towards each encoding.
fn sentences() -> Vec<Vec<u8>> {
    let japanese = "この行は、そのまま出力されるはずです。";
    let chinese = "这一行的文字应该保持不变，然后输出到文件。";
    let sentences = [
        ("", UTF_8),
        ("Größere Änderungen \u{10FF41}\u{100000} für später", UTF_8),
        (japanese, SHIFT_JIS),
        (japanese, EUC_JP),
        (chinese, GBK),
        ("這行的文字應該保持不變，然後輸出到檔案。", BIG5),
        ("이 줄은 바뀌지 않고 그대로 출력됩니다", EUC_KR),
        ("эта строка должна остаться без изменений", IBM866),
        ("αυτή η γραμμή πρέπει να μείνει όπως είναι", WINDOWS_1253),
    ];
    let encoded = sentences.map(|(text, encoding)| encoding.encode(text).0.into_owned());
    encoded.into()
}

/// Any byte but a metacharacter, a line ending, Ctrl-Z and NUL, whose handling is documented.
fn inert_byte() -> impl Strategy<Value = u8> {
    prop_oneof![3 => 0x80..=0xFF_u8, 1 => 1..0x80_u8]
        .prop_filter("has a meaning", |byte| !b"@%!\"#\r\n\x1A".contains(byte))
}

proptest! {
    #![proptest_config(Config {
        cases: 60,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn random_bytes_are_copied(
        sentence in select(sentences()),
        repeats in 0..12_usize,
        lines in prop::collection::vec(prop::collection::vec(inert_byte(), 0..12), 1..4),
        line_ending in select(vec!["\n", "\r\n"]),
    ) {
        let folder = Folder::with(&[]);
        for (language, start) in LANGUAGES {
            let source: Vec<u8> = std::iter::repeat_n(&sentence, repeats)
                .chain(&lines)
                .flat_map(|line| [start.as_bytes(), line, line_ending.as_bytes()].concat())
                .collect();
            folder.write("source", &source);
            let finished = folder.run(&["run", "--lang", language, "source"]);
            prop_assert_eq!(finished.stderr, "");
            prop_assert_eq!(&finished.bytes, &source, "in {}", language);
            if language == "ml1" {
                prop_assert_eq!(&folder.run_with_input(&["ml1"], &source).bytes, &source);
            }
        }
    }
}

#[test]
fn every_code_of_the_multi_byte_encodings_is_copied() {
    let folder = Folder::with(&[]);
    for encoding in [SHIFT_JIS, EUC_JP, BIG5, GBK, GB18030, EUC_KR] {
        let pairs = (0x81..=0xFE).flat_map(|lead| (0x41..=0xFE).map(move |trail| [lead, trail]));
        let source: Vec<u8> = pairs
            .flat_map(|[lead, trail]| {
                let four_bytes = (lead == 0x82).then(|| vec![lead, b'0', trail, b'1']);
                let three_bytes = (encoding == EUC_JP).then(|| vec![0x8F, lead, trail]);
                [Some(vec![lead, trail]), three_bytes, four_bytes]
            })
            .flatten()
            .filter(|code| !encoding.decode_without_bom_handling(code).1)
            .flatten()
            .chain([b'\n'])
            .collect();
        folder.write("a.ml1", &source);
        let finished = folder.run(&["run", "a.ml1", "--encoding", encoding.name()]);
        assert!(finished.bytes == source, "in {}", encoding.name());
    }
}
