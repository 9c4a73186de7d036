//! Dates. One holds the number `yyyymmdd`, as `library/date.lambda` has it.

/// The year, the month and the day.
pub fn parts(packed: u64) -> [u32; 3] {
    [packed / 10_000, packed / 100 % 100, packed % 100].map(|part| part as u32)
}

/// `None` if there is no such day. The library decides that too, but this spares a host's date a call of `date.parse`.
pub fn packed([year, month, day]: [u32; 3]) -> Option<u32> {
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let last =
        *[31, 28 + u32::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31].get(month.checked_sub(1)? as usize)?;
    ((1..=9999).contains(&year) && (1..=last).contains(&day)).then(|| year * 10_000 + month * 100 + day)
}

/// As a date prints.
pub fn text([year, month, day]: [u32; 3]) -> String {
    format!("{year:04}-{month:02}-{day:02}")
}

/// The parts of a text that has the form of a date.
pub fn read(text: &str) -> Option<[u32; 3]> {
    let [y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2] = *text.as_bytes() else { return None };
    let number =
        |digits: &[u8]| digits.iter().try_fold(0, |sum, &digit| Some(10 * sum + char::from(digit).to_digit(10)?));
    Some([number(&[y1, y2, y3, y4])?, number(&[m1, m2])?, number(&[d1, d2])?])
}
