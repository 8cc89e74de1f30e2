//! MPL and Ü, in bytes of source a second.

use divan::Bencher;
use divan::counter::BytesCount;
use macrodbg::Program;

fn expand(bencher: Bencher, language: &str, definitions: &str, line: impl Fn(usize) -> String) {
    let source = definitions.to_owned() + &(0..100_000).map(line).collect::<String>();
    let program = Program::from_text(language, &source);
    bencher
        .counter(BytesCount::of_str(&source))
        .bench_local(|| {
            let expansion = program.expand().unwrap();
            assert_eq!(expansion.problems, []);
            expansion
        });
}

#[divan::bench(sample_count = 10)]
fn mpl_calls(bencher: Bencher) {
    let definitions =
        "%*DEFINE(PUT(X))(store %X )%*DEFINE(MOVE(S,D,N))(load %S plus %N %PUT(%D))\n";
    expand(bencher, "mpl", definitions, |n| {
        format!("%MOVE(src{n},dst{n},{})\n", n % 256)
    });
}

#[divan::bench(sample_count = 10)]
fn mpl_arithmetic(bencher: Bencher) {
    expand(bencher, "mpl", "%SET(I,0)", |_| {
        "%SET(I,%I+1 AND 0FFH)%IF(%I MOD 2)THEN(DB %EVAL(%I SHL 2))FI\n".into()
    });
}

#[divan::bench(sample_count = 10)]
fn u_plain_code(bencher: Bencher) {
    expand(bencher, "u", "", |n| {
        format!(
            "fn F{n}( i32 x ) : i32 {{ if( x > {n} ) {{ return g( x, 1 ) * 2; }} return x; }}\n"
        )
    });
}

#[divan::bench(sample_count = 10)]
fn u_calls(bencher: Bencher) {
    let definitions = "?macro <? Square:expr ( ?x:expr ) ?> -> <? ?x * ?x ?>\n";
    expand(bencher, "u", definitions, |n| {
        format!("auto a{n}= Square( b + {n} );\n")
    });
}
