//! `format`: C's `printf`, with values that are read from text.

mod float;
mod float_parser;
mod specifier;
mod values;

use super::output::{Outcome, Output};
use specifier::{Length, Specifier};
use values::Values;

/// Writes `template`, with each conversion replaced by the next of `values`.
pub fn format<'a>(
    template: &[u8],
    values: impl Iterator<Item = &'a [u8]>,
    out: &mut Output,
) -> Outcome {
    let mut values = Values::new(values);
    let mut offset = 0;
    while let Some(distance) = memchr::memchr(b'%', &template[offset..]) {
        let percent = offset + distance;
        if template.get(percent + 1) == Some(&b'%') {
            out.copy(1, template, offset..percent + 1)?;
            offset = percent + 2;
            continue;
        }
        out.copy(1, template, offset..percent)?;
        let mut rest = &template[percent + 1..];
        let specifier = Specifier::parse(&mut rest, || values.int(&mut out.messages));
        offset = template.len() - rest.len();
        if specifier.is_valid() {
            convert(&specifier, &mut values, out)?;
        } else {
            out.warn(&[b"Warning: unrecognized specifier in `", template, b"'"])?;
        }
    }
    out.copy(1, template, offset..template.len())
}

fn convert<'a>(
    specifier: &Specifier,
    values: &mut Values<impl Iterator<Item = &'a [u8]>>,
    out: &mut Output,
) -> Outcome {
    match specifier.conversion {
        b's' => {
            let (argument, text) = values.text();
            let length = text.len().min(specifier.precision.unwrap_or(usize::MAX));
            specifier.pad(length, out, |out| out.copy(argument, text, 0..length))
        }
        b'c' => match values.int(&mut out.messages) as u8 {
            // GNU's result is a C string, which ends here.
            0 if specifier.left_align => Ok(()),
            0 => specifier.pad(1, out, |_| Ok(())),
            byte => specifier.pad(1, out, |out| out.write(&[byte])),
        },
        b'd' | b'i' | b'o' | b'u' | b'x' | b'X' => {
            let value = match specifier.length {
                Length::Long => values.long(&mut out.messages),
                _ => values.int(&mut out.messages).into(),
            };
            write_integer(value, specifier, out)
        }
        _ => float::write(values.double(&mut out.messages), specifier, out),
    }
}

fn write_integer(value: i64, specifier: &Specifier, out: &mut Output) -> Outcome {
    let unused_bits = 64 - specifier.length.bits();
    let shifted = value << unused_bits;
    let (mut prefix, magnitude) = match specifier.conversion {
        b'd' | b'i' => (
            specifier.sign(shifted < 0),
            (shifted >> unused_bits).unsigned_abs(),
        ),
        _ => ("", shifted.cast_unsigned() >> unused_bits),
    };
    let digits = match specifier.conversion {
        _ if magnitude == 0 => String::new(),
        b'o' => format!("{magnitude:o}"),
        b'x' => format!("{magnitude:x}"),
        b'X' => format!("{magnitude:X}"),
        _ => magnitude.to_string(),
    };
    let mut zeros = specifier
        .precision
        .unwrap_or(1)
        .saturating_sub(digits.len());
    match specifier.conversion {
        b'o' if specifier.alternate => zeros = zeros.max(1),
        b'x' if specifier.alternate && magnitude != 0 => prefix = "0x",
        b'X' if specifier.alternate && magnitude != 0 => prefix = "0X",
        _ => {}
    }
    if specifier.precision.is_none() {
        zeros += specifier.zero_padding(prefix.len() + zeros + digits.len());
    }
    specifier.pad(prefix.len() + zeros + digits.len(), out, |out| {
        out.write(prefix.as_bytes())?;
        out.repeat(b'0', zeros)?;
        out.write(digits.as_bytes())
    })
}
