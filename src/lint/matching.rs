//! Pairing conditions with the quantities that they could determine.

use std::collections::BTreeMap;

/// Pairs as many rows as possible each with a column of its own, and gives each column's row.
///
/// The number of pairs bounds the rank of any matrix whose entries lie where the rows list them.
pub fn pair_up<Column: Copy + Ord>(rows: &[&[Column]]) -> BTreeMap<Column, usize> {
    let mut owners = BTreeMap::new();
    for row in 0..rows.len() {
        claim(row, rows, &mut owners, &mut vec![false; rows.len()]);
    }
    owners
}

/// Finds a row a column, if need be by moving other rows to columns that are free.
fn claim<Column: Copy + Ord>(
    row: usize,
    rows: &[&[Column]],
    owners: &mut BTreeMap<Column, usize>,
    asked: &mut [bool],
) -> bool {
    if std::mem::replace(&mut asked[row], true) {
        return false;
    }
    let free = rows[row].iter().find(|column| !owners.contains_key(column));
    let column =
        free.or_else(|| rows[row].iter().find(|column| claim(owners[column], rows, owners, asked)));
    column.map(|&column| owners.insert(column, row)).is_some()
}
