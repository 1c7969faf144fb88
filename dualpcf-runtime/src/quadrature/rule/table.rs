//! The small rules, ready made, since proving one takes longer than all the rest of a first call.
//!
//! One test below proves every entry, and the other writes the file.

use crate::number::{HARDWARE, Interval};
use rug::integer::Order;
use rug::{Float, Integer};

/// The largest rule in the table,
pub(super) const MOST_POINTS: usize = 128;
/// and the greatest precision that it serves.
pub(super) const MOST_PRECISION: u32 = 384;

/// The bits of an entry. The extra ones make up for the leading zeros of small numbers.
const BITS: u32 = MOST_PRECISION + 64;

/// A big-endian integer k that stands for [k, k + 1]/2^`BITS`.
type Entry = [u8; BITS as usize / 8];

/// For each of `sizes`, each positive node from the greatest down, followed by its weight.
static TABLE: &[u8] = include_bytes!("table.bin");

/// Every size that is planned, up to the largest.
fn sizes() -> impl Iterator<Item = usize> {
    (2..64).step_by(2).chain((64..=MOST_POINTS).step_by(4))
}

/// The positive nodes of a rule with their weights, if it is in the table.
pub(super) fn positive_half(points: usize, precision: u32) -> Option<Vec<(Interval, Interval)>> {
    if precision > MOST_PRECISION || !sizes().any(|size| size == points) {
        return None;
    }
    let start = sizes().take_while(|&size| size < points).sum();
    let entries: &[Entry] = &TABLE.as_chunks().0[start..][..points];
    let read = if precision > HARDWARE { in_full } else { on_hardware };
    Some(entries.chunks(2).map(|pair| (read(&pair[0]), read(&pair[1]))).collect())
}

fn in_full(entry: &Entry) -> Interval {
    let lo = Float::with_val(BITS, Integer::from_digits(entry, Order::Msf));
    Interval::from_floats(lo.clone() >> BITS, (lo + 1) >> BITS)
}

/// The leading 53 bits of an entry, and the next number up. No entry is below 2⁻⁶⁴.
fn on_hardware(entry: &Entry) -> Interval {
    let top = u128::from_be_bytes(std::array::from_fn(|index| entry[index]));
    let dropped = top.ilog2() + 1 - HARDWARE;
    let lo = (top >> dropped) as u64 as f64 / (1u128 << (128 - dropped)) as f64;
    Interval::hardware(lo, lo.next_up())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quadrature::rule::{MANY_SIZES, points_from, zeros};

    #[test]
    fn every_entry_holds_the_proved_number() {
        let unhurried = crate::clock::Clock::new(std::time::Duration::MAX, None);
        for points in sizes() {
            let proved = zeros::positive_half(points, BITS + 64, &unhurried).unwrap();
            for precision in [HARDWARE, MOST_PRECISION] {
                let tabulated = positive_half(points, precision).unwrap();
                assert_eq!(tabulated.len(), proved.len());
                for ((node, weight), proved) in tabulated.iter().zip(&proved) {
                    // The weights of the first rule are exactly 1, which is an end of their entry.
                    let exact_weight =
                        if points == 2 { &Interval::int(1, BITS) } else { &proved.1 };
                    assert!(node.contains(&proved.0) && weight.contains(exact_weight), "{points}");
                }
            }
        }
        let planned = |points| points_from(points, MANY_SIZES);
        assert!((1..=MOST_POINTS).all(|points| sizes().any(|size| size == planned(points))));
        assert_eq!(TABLE.len(), sizes().sum::<usize>() * size_of::<Entry>());
    }

    #[test]
    #[ignore = "writes table.bin"]
    fn write_the_table() {
        let unhurried = crate::clock::Clock::new(std::time::Duration::MAX, None);
        let rule = |points| zeros::positive_half(points, BITS + 64, &unhurried).unwrap();
        let entry = |number: Interval| {
            let (mut entry, scaled): (Entry, _) = ([0; _], number.to_floats().0 << BITS);
            // The entry for 1 is the last that fits.
            let below = scaled.floor().to_integer().unwrap().min((Integer::from(1) << BITS) - 1);
            below.write_digits(&mut entry, Order::Msf);
            entry
        };
        let numbers = sizes().flat_map(rule).flat_map(<[Interval; 2]>::from);
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/quadrature/rule/table.bin");
        std::fs::write(path, Vec::from_iter(numbers.flat_map(entry))).unwrap();
    }
}
