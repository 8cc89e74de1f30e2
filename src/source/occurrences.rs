//! Searches a text for a word, ignoring the case of ASCII letters.

pub fn occurrences<'a>(
    text: &'a str,
    word: &'a str,
) -> impl DoubleEndedIterator<Item = usize> + 'a {
    let (text, word) = (text.as_bytes(), word.as_bytes());
    let starts = word.first().map(|first| {
        memchr::memchr2_iter(first.to_ascii_lowercase(), first.to_ascii_uppercase(), text)
    });
    starts.into_iter().flatten().filter(|&at| {
        text.get(at..at + word.len())
            .is_some_and(|found| found.eq_ignore_ascii_case(word))
    })
}
