use proptest::prelude::*;

use super::{Columns, Request, assert_refused, read, request};

fn clean() -> Columns {
    Columns {
        variables: vec![vec![0.5, 1.0]],
        values: vec![Some(vec![-2.25, 1500.0])],
        ..Columns::default()
    }
}

#[test]
fn files_as_people_save_them_read_like_the_clean_one() {
    for text in [
        "x,u\n0.5,-2.25\n1,1500\n",
        "\u{feff}x,u\r\n0.5,-2.25\r\n1,1500\r\n\u{1a}",
        "x,u\r0.5,-2.25\r1,1500",
        "x\tu\n0,5\t-2,25\n1\t1500\n",
        "sep=;\nx;u\n0,5;-2,25\n1;1.500,0\n",
        "x,u\n\"0,5\",\"-2,25\"\n1,1 500\n",
        "x,u\n0.5,\u{2212}2.25\n+1,\"1,500.0\"\n",
        "u against x\nRun,7\n\nx,u\n\n0.5,-2.25\n,\n1,1500\n\n",
        " \"U\" , 'X' \n -2.25 , 0.5 \n 1.5e3 , 1 \n",
        ",x (m),u [m/s],note\n0,0.5,-2.25,\"two\nlines, quoted\"\n1,1,1500\n",
        "```csv\nx,u\n[m],[m/s]\n0.5,-2.25\n1,1500\n```\n",
        "#,x,u,\n1,0.5,-2.25,\n2,1,1500,\n",
        "x,u\n0.5,-2.25\n# second run\nx,u\n1,1500\n",
        "# x u\n5.0D-01   -2.25\n  1\t1.5D+03\n",
        "% Description: u x\n% Nodes: 2\n% X    u (m/s) @ t=0, Re=100\n0.5    -2.25\n1    1500\n",
        "% Model,plate.mph\n% x,u (K)\n0.5,-2.25\n1,1500\n",
    ] {
        assert_eq!(read(text, "x", "u").map_err(|e| e.to_string()), Ok(clean()), "{text:?}");
    }
}

#[test]
fn encodings_are_detected() {
    let text = "x,u (°C)\n0.5,-2.25\n1,1500\n";
    for mark in ["", "\u{feff}"] {
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = [mark, text].concat().encode_utf16().flat_map(to_bytes).collect();
            assert_eq!(read(bytes, "x", "u").unwrap(), clean());
        }
    }
    assert_eq!(read(encoding_rs::WINDOWS_1252.encode(text).0, "x", "u").unwrap(), clean());
    let pasted = ["ξ,θ,φ\n0.5,-2.25,caf".as_bytes(), b"\xe9\n1,1500,"].concat();
    assert_eq!(read(pasted, "ξ", "θ").unwrap(), clean());
}

#[test]
fn one_long_line_of_json_is_refused() {
    assert!(read(format!("{{\"x\": [{}0]}}", "0.125, ".repeat(300_000)), "x", "u").is_err());
}

#[test]
fn an_exact_name_wins() {
    let columns = read("T (K),t\n300,1\n", "t", "T").unwrap();
    assert_eq!(
        columns,
        Columns {
            variables: vec![vec![1.0]],
            values: vec![Some(vec![300.0])],
            ..Columns::default()
        }
    );
    assert_refused(read("x,T\n0,300\n", "x t", "T"), "line 1: no column is named `t`");
}

#[test]
fn a_column_with_a_declared_name_is_no_loose_match() {
    let parse = |text: &str, declared: &str| {
        let request = Request { declared: vec![declared.into()], ..request("x t", "") };
        crate::table::parse(text.as_bytes(), &request).ok().map(|columns| columns.variables)
    };
    assert_eq!(parse("time,x,T\n10,0.5,390\n", "T"), Some(vec![vec![0.5], vec![10.0]]));
    assert_eq!(parse("x,T (K)\n0.5,390\n", "T"), None);
    assert_eq!(parse("X,T\n0.5,10\n", "u"), Some(vec![vec![0.5], vec![10.0]]));
    assert_refused(read("time,x,T\n10,0.5,390\n", "x t", ""), "more than one column could be `t`");
}

#[test]
fn a_second_header_names_the_rows_below_it() {
    for text in ["# x t\n0.1 0.9\n\n# t x\n0.8 0.2\n", "x,t\n0.1,0.9\nt,x\n0.8,0.2\n"] {
        assert_eq!(read(text, "x t", "").unwrap().variables, [[0.1, 0.2], [0.9, 0.8]]);
    }
    let blocks = "# x u\n0 0\n1 1\n\n\n# x v\n0 -9\n1 -8\n";
    let values = read(blocks, "x", "u v").unwrap().values;
    assert_eq!(format!("{values:?}"), "[Some([0.0, 1.0, NaN, NaN]), Some([NaN, NaN, -9.0, -8.0])]");
    assert_refused(read(blocks, "x", "u"), "line 6: this looks like a header with other names");
    assert_refused(
        read("# x u (K)\n0 300\n# x u (C)\n1 27\n", "x", "u"),
        "line 3: this looks like a header",
    );
}

#[test]
fn columns_without_a_header_go_by_position() {
    let plain = read("0.5 -2.25\n1 1500\n", "x", "u").unwrap();
    assert!(plain.assumptions[0].message.contains("taken to be `x` and `u`"));
    assert_eq!(Columns { assumptions: Vec::new(), ..plain }, clean());
    assert_eq!(read("-2.25,7,0.5\n1500,7,1\n", "x=#3", "u=#1").unwrap(), clean());
}

#[test]
fn timestamps_are_seconds_since_the_earliest() {
    for rows in [
        "2024-03-01 00:00:01.5\n2024-02-28 23:59:59\n",
        "2024/03/01 00:00:01.5\n2024/02/28 23:59:59\n",
        "2024-03-01T02:00:01.5+02:00\n2024-02-28T23:59:59Z\n",
    ] {
        let columns = read(format!("Timestamp\n{rows}"), "t", "").unwrap();
        assert_eq!(columns.variables, [[86_402.5, 0.0]], "{rows}");
        assert!(columns.assumptions[0].message.contains("28"));
    }
}

#[test]
fn values_may_be_absent_renamed_or_have_gaps() {
    let columns = read("x,speed\n0,\n1,NaN\n2,#N/A\n3,4\n", "x", "p u=speed").unwrap();
    let [None, Some(u)] = &columns.values[..] else { panic!("{columns:?}") };
    assert!(u[..3].iter().all(|gap| gap.is_nan()));
    assert_eq!(u[3], 4.0);
    assert_refused(read("x,p\n0,1\n", "x", "p u=speed"), "no column is named `speed`");
}

#[test]
fn comsol_columns_for_each_time_become_rows() {
    let wide = "% X  T (K) @ t=0  p @ t=0  T (K) @ t=0.5  p @ t=0.5\n0 1 2 3 4\n1 5 6 7 8\n";
    let long = "x,t,T,p\n0,0,1,2\n0,0.5,3,4\n1,0,5,6\n1,0.5,7,8\n";
    assert_eq!(read(wide, "x t", "T p").unwrap(), read(long, "x t", "T p").unwrap());
    assert_refused(read(wide, "x", "T"), "more than one column could be `T`");
    assert_refused(read(wide.replace(" 8", ""), "x t", "T"), "line 3: the row has 4 cells");
}

#[test]
fn faults_give_the_line_and_the_cause() {
    for (text, expected) in [
        ("", "measured: the file is empty"),
        ("x,u\n0,\n1,NaN\n", "every value of `u` is missing"),
        ("x,u\n", "line 1: no rows follow the header"),
        ("0,1,5\n1,2,5\n", "line 1: no header names the 3 columns"),
        ("0,1,2\n1,2,5\n", "line 1: this row could be data, or could number the columns"),
        (
            "x,u\n01/02/2024,1\n",
            "line 2: `01/02/2024` in column `x` is not a number or a date with its year first",
        ),
        ("x,u\n2024-01-02,1\n5,1\n", "line 3: column `x` mixes dates and numbers"),
        ("x,u\n2024-01-02 10:00,1\n2024-01-02 11:00Z,1\n", "with and without an offset"),
        ("Title\nx,v\n0,1\n", "line 2: no column is named `u`"),
        ("x,u,u\n0,1,2\n", "line 1: more than one column could be `u`"),
        ("x,u\n0,1\n\n\n1,oops\n", "line 5: `oops` in column `u` is not a finite number"),
        ("x,u\n0,1e999\n", "line 2: `1e999` in column `u` is not a finite number"),
        ("x,u\n0,1\nTotal,1\n", "line 3: `Total` in column `x`"),
        ("x,u\n0,1\n#N/A,2\n", "line 3: column `x` has no value"),
        ("x,u\n0,1\n2\n", "line 3: the row has 1 cell, but the header has 2"),
        ("x,u\n0,5,1,5\n", "line 2: the row has 4 cells"),
        ("x u w\n0 1 2\n1 2\n", "line 3: the row has 2 cells"),
        ("x;u\n1;1,234\n", "line 2: the `,` in `1,234` could mark decimals or thousands"),
        ("x;u\n0,5;1\n1;1.234\n", "line 3: `1.234` and `0,5` on line 2 differ"),
        ("x,u,note\n0,1,\"open\n1,2,\n", "line 2: a quote opens here"),
        ("0,1\nx,u\n1,2\n", "line 1: a row of numbers stands above the header"),
        ("x,u\n\0\0\0\n0,1\n", "not a text table"),
    ] {
        assert_refused(read(text, "x", "u"), expected);
    }
}

#[test]
fn the_hint_for_a_missing_column_lists_the_others() {
    let hint = read("pos;temp\n0,5;1,5\n", "x", "u").unwrap_err().hint().unwrap();
    assert!(hint.contains("`pos`, `temp`") && hint.contains("(x = \"NAME\")"), "{hint}");
}

proptest! {
    #[test]
    fn any_text_gives_whole_columns_or_an_error(
        text in "(x[,; \t]u\n)?[xu0-2,;.\"#%@()é \t\n-]{0,40}"
    ) {
        if let Ok(columns) = crate::table::parse(text.as_bytes(), &request("x", "u")) {
            prop_assert!(columns.variables[0].iter().all(|x| x.is_finite()));
            prop_assert_eq!(columns.values[0].as_ref().map(Vec::len), Some(columns.variables[0].len()));
        }
    }
}

#[test]
fn times_that_look_like_a_spreadsheets_dates_get_a_warning() {
    let doubts = |times: [f64; 2]| {
        let columns = read(format!("t,u\n{},1\n{},2", times[0], times[1]), "t", "u").unwrap();
        assert_eq!(columns.variables, [times]);
        Vec::from_iter(columns.assumptions.into_iter().map(|assumption| assumption.message))
    };
    assert!(doubts([45352.5, 45352.625])[0].ends_with("a spreadsheet's dates in 2024"));
    assert_eq!(doubts([45352.0, 45353.0]).len(), 1);
    for honest in [[0.5, 45352.5], [30001.0, 60001.0], [43200.0, 46800.0]] {
        assert_eq!(doubts(honest), [""; 0]);
    }
}
