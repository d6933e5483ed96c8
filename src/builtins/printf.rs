//! C's `printf` conversions for numbers.

use std::fmt::Write;

/// The most characters that one conversion may ask for.
const MAX_WIDTH: usize = 1000;

/// Writes `values` into `pattern`. As in C, values that are left over are ignored.
pub(crate) fn format(pattern: &str, values: &[f64]) -> Result<String, String> {
    let (mut out, mut rest, mut values) = (String::new(), pattern, values.iter());
    while let Some((text, after)) = rest.split_once('%') {
        out.push_str(text);
        let end = after.find(|c: char| !"-+ #.0123456789lL".contains(c)).unwrap_or(after.len());
        let conversion = after[end..].chars().next().ok_or("the pattern ends in a `%`")?;
        rest = &after[end + conversion.len_utf8()..];
        if conversion == '%' {
            out.push('%');
            continue;
        }
        let value = values.next().ok_or("the pattern has more conversions than values")?;
        out.push_str(&convert(after[..end].trim_end_matches(['l', 'L']), conversion, *value)?);
    }
    Ok(out + rest)
}

fn convert(options: &str, conversion: char, value: f64) -> Result<String, String> {
    let sizes = options.trim_start_matches(['-', '+', ' ', '#', '0']);
    let has_flag = |flag| options[..options.len() - sizes.len()].contains(flag);
    let size = |digits: &str| {
        let size = if digits.is_empty() { Some(0) } else { digits.parse().ok() };
        size.filter(|&size| size <= MAX_WIDTH)
            .ok_or(format!("cannot follow `%{options}{conversion}`"))
    };
    let (width, precision) = match sizes.split_once('.') {
        Some((width, precision)) => (size(width)?, size(precision)?),
        None => (size(sizes)?, 6),
    };
    let mut digits = String::new();
    match conversion.to_ascii_lowercase() {
        'f' => digits = format!("{:.precision$}", value.abs()),
        'd' | 'i' => digits = format!("{:.0}", value.abs().trunc()),
        'e' => digits = scientific(value.abs(), precision, false),
        'g' => write_general(&mut digits, value.abs(), precision),
        _ => {
            return Err(format!("`%{conversion}` is no conversion for a number; use `%g` or `%f`"));
        }
    }
    if conversion.is_ascii_uppercase() {
        digits.make_ascii_uppercase();
    }
    let positive = ["+", " "].into_iter().find(|&flag| options.contains(flag)).unwrap_or("");
    let sign = if value.is_sign_negative() { "-" } else { positive };
    Ok(if has_flag('-') {
        format!("{:<width$}", format!("{sign}{digits}"))
    } else if has_flag('0') {
        format!("{sign}{digits:0>0$}", width.saturating_sub(sign.len()))
    } else {
        format!("{:>width$}", format!("{sign}{digits}"))
    })
}

/// `%g`: so many significant digits, without trailing zeros.
pub(crate) fn write_general(out: &mut String, value: f64, digits: usize) {
    let digits = digits.max(1);
    if digits >= 6 && value.fract() == 0.0 && value.abs() < 1e6 {
        // Whole numbers are most of a string, and need no rounding.
        out.push_str(if value.is_sign_negative() { "-" } else { "" });
        return out.push_str(itoa::Buffer::new().format(value.abs() as u32));
    }
    let exponent = split_exponent(value, digits - 1).1;
    if exponent < -4 || exponent >= digits as i32 {
        return out.push_str(&scientific(value, digits - 1, true));
    }
    let decimals = (digits as i32 - 1 - exponent) as usize;
    let _ = write!(out, "{value:.decimals$}");
    if decimals > 0 {
        out.truncate(out.trim_end_matches('0').trim_end_matches('.').len());
    }
}

fn scientific(value: f64, decimals: usize, is_trimmed: bool) -> String {
    let (mut mantissa, exponent) = split_exponent(value, decimals);
    if is_trimmed && decimals > 0 {
        mantissa.truncate(mantissa.trim_end_matches('0').trim_end_matches('.').len());
    }
    if value.is_finite() { format!("{mantissa}e{exponent:+03}") } else { mantissa }
}

fn split_exponent(value: f64, decimals: usize) -> (String, i32) {
    let mut text = format!("{value:.decimals$e}");
    let exponent = text.find('e').and_then(|at| text.split_off(at)[1..].parse().ok());
    (text, exponent.unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::format;

    #[test]
    fn conversions_match_c() {
        for (pattern, value, expected) in [
            ("%g", 100.0, "100"),
            ("%g", 123456789.0, "1.23457e+08"),
            ("%g", 999999.7, "1e+06"),
            ("%g", -0.000012345, "-1.2345e-05"),
            ("%g", 0.1 + 0.2, "0.3"),
            ("%lf", 1.5, "1.500000"),
            ("[%6.2f]", -1.5, "[ -1.50]"),
            ("[%-5.f]", 7.2, "[7    ]"),
            ("%+05d%%", 7.9, "+0007%"),
            ("%.1E", 1500.0, "1.5E+03"),
        ] {
            assert_eq!(format(pattern, &[value]).as_deref(), Ok(expected));
        }
    }

    #[test]
    fn a_wrong_pattern_is_an_error() {
        assert!(format("%1000f", &[1.0]).is_ok());
        for pattern in ["%s", "%g %g", "%", "%1001f", "%1.2.3f"] {
            assert!(format(pattern, &[1.0]).is_err(), "{pattern}");
        }
    }
}
