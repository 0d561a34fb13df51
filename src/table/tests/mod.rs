mod arrays;
mod programs;
mod text;

use super::{Columns, Error, Request};

/// A request from names split by spaces, where `u=usol` renames.
fn request(variables: &str, values: &str) -> Request {
    let mut renames = Vec::new();
    let mut names = |list: &str| -> Vec<String> {
        let name = |word: &str| match word.split_once('=') {
            Some((ours, theirs)) => {
                renames.push((ours.to_owned(), theirs.to_owned()));
                ours.to_owned()
            }
            None => word.to_owned(),
        };
        list.split_whitespace().map(name).collect()
    };
    let (variables, values) = (names(variables), names(values));
    Request { variables, values, renames, time: Some("t".into()), ..Request::default() }
}

fn read(content: impl AsRef<[u8]>, variables: &str, values: &str) -> Result<Columns, Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("measured");
    std::fs::write(&path, content).unwrap();
    super::read(&path, &request(variables, values))
}

#[track_caller]
fn assert_refused(result: Result<Columns, Error>, expected: &str) {
    let message = result.expect_err(expected).to_string();
    assert!(message.contains(expected), "expected `{expected}` in: {message}");
}

#[test]
fn a_missing_file_is_named() {
    let result = super::read("absent.csv".as_ref(), &request("x", "u"));
    assert_refused(result, "absent.csv: no such file");
}

#[test]
fn a_huge_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(257 << 20).unwrap();
    assert_refused(super::read(file.path(), &request("x", "u")), "more than 256 MiB");
}
