use std::io::{Cursor, Write};

use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::{Columns, assert_refused, read, request};

fn doubles(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|x| x.to_le_bytes()).collect()
}

fn npy(dtype: &str, fortran_order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("{{'descr': '{dtype}', 'fortran_order': {fortran_order}, 'shape': ({shape})}}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data]
        .concat()
}

fn plain(shape: &str, numbers: &[f64]) -> Vec<u8> {
    npy("<f8", "False", shape, &doubles(numbers))
}

fn npz(arrays: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in arrays {
        archive.start_file(format!("{name}.npy"), SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn mat_element(kind: u32, data: &[u8]) -> Vec<u8> {
    let mut element = [&kind.to_le_bytes(), &(data.len() as u32).to_le_bytes(), data].concat();
    element.resize(element.len().next_multiple_of(8), 0);
    element
}

/// A matrix of doubles from its real part and, if there are two, its imaginary part.
fn matrix(name: &str, shape: [u32; 2], parts: &[&[f64]]) -> Vec<u8> {
    let flags: u64 = if parts.len() == 2 { 0x806 } else { 0x6 };
    let mut content = mat_element(6, &flags.to_le_bytes());
    content.extend(mat_element(5, shape.map(u32::to_le_bytes).as_flattened()));
    content.extend(mat_element(1, name.as_bytes()));
    content.extend(parts.iter().flat_map(|part| mat_element(9, &doubles(part))));
    mat_element(14, &content)
}

fn mat(imaginary: f64) -> Vec<u8> {
    [
        format!("{:124}\0\u{1}IM", "MATLAB 5.0 MAT-file").into_bytes(),
        matrix("x", [2, 1], &[&X]),
        matrix("tt", [1, 3], &[&T]),
        matrix("uu", [2, 3], &[&U_BY_COLUMNS, &[imaginary; 6]]),
    ]
    .concat()
}

const X: [f64; 2] = [-1.0, 1.0];
const T: [f64; 3] = [0.0, 1.0, 2.0];
const X_MESH: [f64; 6] = [-1.0, -1.0, -1.0, 1.0, 1.0, 1.0];
const T_MESH: [f64; 6] = [0.0, 1.0, 2.0, 0.0, 1.0, 2.0];
const U: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
const U_BY_COLUMNS: [f64; 6] = [1.0, 4.0, 2.0, 5.0, 3.0, 6.0];

fn expected() -> Columns {
    Columns {
        variables: vec![X_MESH.to_vec(), T_MESH.to_vec()],
        values: vec![Some(U.to_vec())],
        ..Columns::default()
    }
}

fn with_axes(u: &[u8]) -> Vec<u8> {
    npz(&[("x", &plain("2,", &X)), ("t", &plain("3,", &T)), ("u", u)])
}

#[test]
fn columns_meshgrids_and_axes_agree() {
    for shape in ["6,", "6, 1", "2, 3"] {
        let [x, t, u] = [X_MESH, T_MESH, U].map(|numbers| plain(shape, &numbers));
        assert_eq!(read(npz(&[("X", &x), ("t", &t), ("u", &u)]), "x t", "u").unwrap(), expected());
    }
    let fortran = npy("<f8", "True", "2, 3", &doubles(&U_BY_COLUMNS));
    for u in [plain("2, 3", &U), fortran] {
        assert_eq!(read(with_axes(&u), "x t", "u").unwrap(), expected());
        assert_eq!(read(with_axes(&u), "x t", "").unwrap().variables, expected().variables);
    }
}

#[test]
fn axes_find_their_dimension_by_length() {
    let columns = read(with_axes(&plain("3, 2", &U)), "x t", "u").unwrap();
    assert_eq!(columns.variables, [X.repeat(3), vec![0.0, 0.0, 1.0, 1.0, 2.0, 2.0]]);
}

#[test]
fn every_number_type_is_read() {
    for (dtype, data) in [
        (">f8", (-3f64).to_be_bytes().to_vec()),
        ("<f4", (-3f32).to_le_bytes().to_vec()),
        ("<f2", vec![0x00, 0xc2]),
        ("<i8", (-3i64).to_le_bytes().to_vec()),
        (">i4", (-3i32).to_be_bytes().to_vec()),
        ("|i1", vec![0xfd]),
        ("<c16", doubles(&[-3.0, 1e-17])),
    ] {
        let file = npz(&[("x", &npy(dtype, "False", "1,", &data))]);
        assert_eq!(read(file, "x", "").unwrap().variables, [[-3.0]], "{dtype}");
    }
}

#[test]
fn doubtful_grids_are_refused() {
    let (axis, square) = (plain("2,", &X), plain("2, 2", &U[..4]));
    let file = npz(&[("x", &axis), ("t", &axis), ("u", &square)]);
    assert_refused(read(file, "x t", "u"), "`x` could run along more than one dimension");
    assert_refused(read(with_axes(&plain("6,", &U)), "x t", "u"), "`x` (2) does not fit `u` (6)");
    assert_refused(read(with_axes(&plain("2, 3", &U)), "x", "u"), "dimension of length 3");
    assert_refused(read(with_axes(&plain("2, 3", &T)), "x t", "u"), "`u` is damaged");
}

#[test]
fn an_array_of_text_matters_only_if_asked_for() {
    let file = with_axes(&npy("|S2", "False", "1,", b"hi"));
    assert_eq!(read(&file, "x", "").unwrap().variables, [X]);
    assert_refused(read(&file, "x", "u"), "`u` does not hold plain numbers");
}

#[test]
fn mat_grids_may_carry_imaginary_noise() {
    assert_eq!(read(mat(1e-16), "x t=tt", "u=uu").unwrap(), expected());
    assert_refused(read(mat(0.5), "x t=tt", "u=uu"), "`uu` is complex");
}

#[test]
fn damaged_files_are_refused_or_read_whole() {
    let files = [(mat(0.0), "x t=tt", "u=uu"), (with_axes(&plain("2, 3", &U)), "x t", "u")];
    for (file, variables, values) in files {
        let parse = |bytes: &[u8]| crate::table::parse(bytes, &request(variables, values));
        for index in 0..file.len() {
            assert!(parse(&file[..index]).is_err(), "cut at {index}");
            let mut damaged = file.clone();
            damaged[index] ^= 0xff;
            if let Ok(columns) = parse(&damaged) {
                assert_eq!(columns.variables[0].len(), U.len(), "damaged at {index}");
            }
        }
    }
}

#[test]
fn compressed_variables_read_like_plain_ones() {
    let compressed = |variable: Vec<u8>| {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
        encoder.write_all(&variable).unwrap();
        let packed = encoder.finish().unwrap();
        [&15u32.to_le_bytes(), &(packed.len() as u32).to_le_bytes(), &packed[..]].concat()
    };
    let file = [
        mat(0.0)[..128].to_vec(),
        compressed(matrix("x", [2, 1], &[&X])),
        compressed(matrix("t", [1, 3], &[&T])),
        compressed(matrix("u", [2, 3], &[&U_BY_COLUMNS])),
    ];
    assert_eq!(read(file.concat(), "x t", "u").unwrap(), expected());
}

#[test]
fn an_archive_is_unpacked_only_to_a_stated_size_within_the_limit() {
    let mut archive = npz(&[("x", &plain("2,", &X))]);
    let directory = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    for (stated, expected) in [(1u32 << 30, "more than 256 MiB"), (10, "damaged")] {
        archive[directory + 24..][..4].copy_from_slice(&stated.to_le_bytes());
        assert_refused(read(&archive, "x", ""), expected);
    }
}

#[test]
fn an_archive_may_be_stored_or_deflated_and_have_64_bit_sizes() {
    for method in [CompressionMethod::Stored, CompressionMethod::Deflated] {
        for is_large in [false, true] {
            let options =
                SimpleFileOptions::default().compression_method(method).large_file(is_large);
            let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
            archive.start_file("x.npy", options).unwrap();
            archive.write_all(&plain("2,", &X)).unwrap();
            let file = archive.finish().unwrap().into_inner();
            assert_eq!(read(file, "x", "").unwrap().variables, [X]);
        }
    }
}

#[test]
fn another_compression_is_refused() {
    const BZIP2: u16 = 12;
    let mut archive = npz(&[("x", &plain("2,", &X))]);
    let directory = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    archive[directory + 10..][..2].copy_from_slice(&BZIP2.to_le_bytes());
    assert_refused(read(&archive, "x", ""), "compressed in a way that cannot be read");
}
