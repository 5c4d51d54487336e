use std::io::{self, Read};

use expect_test::expect;

use super::Reader;
use crate::Encoding;

fn reader<R: Read>(input: R) -> Reader<R> {
    Reader::new(input, ["ask", "réponse, enfin", "7"].map(Into::into))
}

/// Gives one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

fn read(bytes: &[u8]) -> Result<Vec<String>, String> {
    let all = |input: &mut dyn Read| {
        let read =
            reader(input).map(|read| read.map(|seen| format!("{} {}", seen.date, seen.label)));
        read.collect::<Result<Vec<_>, _>>().map_err(|error| error.to_string())
    };
    let whole = all(&mut { bytes });
    assert_eq!(all(&mut Trickle(bytes)), whole);
    whole
}

#[test]
fn every_way_of_saving_gives_the_same_observations() {
    let mut encodings =
        vec![Encoding::Utf8, Encoding::Utf8Marked, Encoding::Legacy(encoding_rs::WINDOWS_1252)];
    for (big_endian, marked) in [(false, false), (false, true), (true, false), (true, true)] {
        encodings.push(Encoding::Utf16 { big_endian, marked });
    }
    for text in [
        "1.5,ask\n1200,\"réponse, enfin\"",
        "date,label\r\n\r\n1.5, ask \r\n,,\r\n1200,{réponse, enfin}\r\n\u{1a}",
        "sep=;\rDate;Label\r1,5;ask\r;\r1.200,0;réponse, enfin\r",
        "2024 night shift, line 3\nExported by ask\n\nTime (s)\tEvent\tNote\ns\t\t\n1,50\task\t\n1.2E+03\tréponse, enfin\t4\n",
        "Log 12\n# by the gate\n3/2 ask\n  1200   {réponse, enfin}  \n",
        ",label,date,count\n0,ask,1.5,3\n,label,date,count\n1,\"réponse, enfin\",\"1,200.0\",4\n",
        "when;what\n\"1,5\";\"ask\";\"two \"\"quoted\"\"\nlines\"\n1 200;réponse, enfin;\n",
        "ask|1.5\nréponse, enfin|1200\n",
    ] {
        for encoding in &encodings {
            let expected = ["3/2 ask", "1200 réponse, enfin"].map(String::from).into();
            assert_eq!(read(&encoding.encode(text)), Ok(expected), "{text} in {encoding:?}");
        }
    }
    assert_eq!(read(b"7,7\n"), Ok(vec!["7 7".into()]));
    assert_eq!(
        read("#1,ask\n1;re\u{301}ponse, enfin".as_bytes()),
        Ok(vec!["1 réponse, enfin".into()])
    );
    for empty in ["", "\n\n", "A title\ndate,label\n"] {
        assert_eq!(read(empty.as_bytes()), Ok(vec![]));
    }
}

#[test]
fn nothing_is_skipped_or_guessed_in_silence() {
    let logs = [
        "1,ask\n\n0.5,ask",
        "1,ask\r\n2,aks",
        "1,aks\n2,ask",
        "date,label\n1,aks",
        "1O,ask\n2,ask",
        "x,ask\n2,ask",
        "-1,ask\n2,ask",
        "12:00:01 ask",
        "date;label\n2024-01-02;ask",
        "1,5,ask",
        "1,ask\n1,5,ask",
        "label,date\nask,1,5",
        "1,ask\n\"1,234\",ask",
        "0,5;ask\n1.234;ask",
        "1.234;ask\n1.500,5;ask",
        "#N/A,ask\n2,ask",
        "1;ask\n#DIV/0!;ask",
        "1,ask\n2",
        "1,ask\nTotal,1",
        "ask\nask",
        "1,ask,\"5 inch\n2,ask,\"x",
        "Dear reader",
        "date,label\nsoon,what",
        "date,label\nsoon,what\nlater,that\n1,ask",
        "1,ask\n\0",
        &"x".repeat(2 << 20),
    ];
    let errors =
        logs.map(|log| reader(log.as_bytes()).find_map(Result::err).expect(log).to_string());
    expect![[r#"
        line 3: The date 0.5 is before 1, that of line 1; dates cannot go backwards.
        line 2: No transition has the label `aks`. Did you mean `ask`?
        line 1: No transition has the label `aks`. Did you mean `ask`?
        line 2: No transition has the label `aks`. Did you mean `ask`?
        line 1: `1O` is not a number, such as `3`, `3.5` or `7/2`.
        line 1: `x` is not a number, such as `3`, `3.5` or `7/2`.
        line 1: `-1` is negative, and time starts at 0.
        line 1: `12:00:01` is a day or a time of day; a date here is the time since the start, in the unit of the net, such as `3.5`.
        line 2: `2024-01-02` is a day or a time of day; a date here is the time since the start, in the unit of the net, such as `3.5`.
        line 1: Several columns could be the date. Add a header that names `date` and `label`; with decimal commas, separate the columns by `;`.
        line 2: The date seems to have a decimal comma, which also separates the columns; write a point, or separate them by `;`.
        line 2: The date seems to have a decimal comma, which also separates the columns; write a point, or separate them by `;`.
        line 2: `1,234` could be a decimal or have a separator of thousands; write `1.234` or `1234`.
        line 2: `1.234` could be a decimal or have a separator of thousands; write `1,234` or `1234`.
        line 2: This date has another decimal mark than an earlier one. `1.234` could be a decimal or have a separator of thousands; write `1,234` or `1234`.
        line 1: `#N/A` is not a number, such as `3`, `3.5` or `7/2`.
        line 2: `#DIV/0!` is not a number, such as `3`, `3.5` or `7/2`.
        line 2: This line has no label; it needs a date and a label with `,` between them.
        line 2: `Total` is not a number, such as `3`, `3.5` or `7/2`.
        line 1: This line has no date; it needs a date and a label with `,` between them.
        line 1: A cell opens with `"` and is not closed.
        line 1: `Dear reader` is no observation. A line of a log is written `3.5,label`.
        line 2: `soon,what` is no observation. A line of a log is written `3.5,label`.
        line 2: `soon,what` is no observation. A line of a log is written `3.5,label`.
        line 2: The log cannot be read: it is a binary file, not text.
        line 1: This line is longer than the limit of 1 MB."#]].assert_eq(&errors.join("\n"));
}

#[test]
fn a_line_is_given_before_the_next_one_arrives() {
    struct Silent;
    impl Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("the reader waits for more")
        }
    }
    for log in ["1,ask\n", "date,label\r1,ask\r"] {
        assert_eq!(reader(log.as_bytes().chain(Silent)).next().unwrap().unwrap().label, "ask");
    }
}
