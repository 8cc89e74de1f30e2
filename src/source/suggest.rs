//! Suggests the name that a misspelt one was meant to be.

/// The candidate that is closest to `name`, if one is close enough to be a slip of the keyboard.
///
/// Letter case is free. Beyond that, one edit (a character added, dropped or changed, or two
/// swapped) is allowed from three characters on, and two from eight on. `name` itself is never
/// suggested, and of equally close candidates the first wins.
pub fn closest_name<S: AsRef<str>>(
    name: &str,
    candidates: impl IntoIterator<Item = S>,
) -> Option<S> {
    let folded = name.to_lowercase();
    let length = folded.chars().count();
    let distance = |candidate: &str| {
        let own_length = candidate.chars().count();
        let max_edits = max_edits(length.max(own_length));
        if candidate == name || length.abs_diff(own_length) > max_edits {
            return None;
        }
        let candidate = candidate.to_lowercase();
        if max_edits == 0 {
            return (candidate == folded).then_some(0);
        }
        Some(strsim::osa_distance(&folded, &candidate)).filter(|&edits| edits <= max_edits)
    };
    candidates
        .into_iter()
        .filter_map(|candidate| Some((distance(candidate.as_ref())?, candidate)))
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, candidate)| candidate)
}

fn max_edits(length: usize) -> usize {
    match length {
        3..8 => 1,
        8..=100 => 2,
        // The edit distance takes quadratic time, so very long names differ in case or not at all.
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::closest_name;

    #[test]
    fn only_a_close_name_is_suggested() {
        let names = ["N", "row", "COUNT", "MOUNT", "BUFFER_SIZE", "größe"];
        let cases = [
            ("n", Some("N")),
            ("M", None),
            ("ro", Some("row")),
            ("rwo", Some("row")),
            ("row", None),
            ("mount", Some("MOUNT")),
            ("FOUNT", Some("COUNT")),
            ("CNT", None),
            ("BUFER_SZIE", Some("BUFFER_SIZE")),
            ("BUFFER_END", None),
            ("GRÖßE", Some("größe")),
            ("", None),
        ];
        for (name, expected) in cases {
            assert_eq!(closest_name(name, names), expected, "for `{name}`");
        }
    }
}
