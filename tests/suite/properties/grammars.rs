//! Small grammars from which programs are generated. In a form, `§` stands for further text.

use proptest::prelude::*;
use proptest::sample::select;

pub struct Grammar {
    pub language: &'static str,
    /// A whole program.
    frame: &'static str,
    words: &'static [&'static str],
    forms: &'static [&'static str],
    /// Scraps of the language, to be thrown together at random.
    scraps: &'static str,
    /// A macro that the frame defines, and a variable that the words change.
    pub names: (&'static str, &'static str),
}

pub const GRAMMARS: [Grammar; 5] = [
    Grammar {
        language: "mp",
        frame: "@SET(K,0)@MACRO(M(X)) LOCAL L (@L<@X>\n)@MACRO(R(N))(@IF(@N>0)THEN(@N@R(@N-1))FI)§",
        words: &[
            "a ",
            "\n",
            "@K ",
            "@SET(K,@K+1)",
            "@R(2)",
            "@IN ",
            "@EXIT ",
            "@NOBODY ",
            "@'c'",
            "@2@@",
            "@EVAL(@K*3)",
        ],
        forms: &[
            "§§",
            "§§§",
            "@M(§)",
            "@IF(@K%2)THEN(§)ELSE(§)FI ",
            "@REPEAT(2)(§)",
            "@DEFINE(D)(§)@D ",
            "@OUT(§)",
            "@LEN(§)",
            "@SET(W,0)@WHILE(@W<2)(@SET(W,@W+1)§)",
            "@MATCH(P,Q)(§,§)@Q ",
            "@MACRO(M(X))(§@X)",
            "@(§)",
        ],
        scraps: "@ @ @ ( ( ) ) , ' 1 9 - < A MACRO DEFINE SET IF THEN ELSE FI WHILE REPEAT MATCH SUBSTR EVAL LOCAL EXIT METACHAR EQS",
        names: ("M", "K"),
    },
    Grammar {
        language: "mpl",
        frame: "%SET(K,0)%*DEFINE(M(X)) LOCAL L (%L<%X>\n)%*DEFINE(R(N))(%IF(%N GT 0)THEN(%N%R(%N-1))FI)§",
        words: &[
            "a ",
            "\n",
            "%K ",
            "%SET(K,%K+1)",
            "%R(2)",
            "%EXIT ",
            "%NOBODY ",
            "%'c'",
            "%1%",
            "%*K ",
            "%EVAL(%K*3)",
        ],
        forms: &[
            "§§",
            "§§§",
            "%M(§)",
            "%*M(§)",
            "%IF(%K MOD 2)THEN(§)ELSE(§)FI ",
            "%REPEAT(2)(§)",
            "%DEFINE(D)(§)%D ",
            "%OUT(§)",
            "%SET(W,0)%WHILE(%W LT 2)(%SET(W,%W+1)§)",
            "%MATCH(P,Q)(§,§)%Q ",
            "%*DEFINE(M(X))(§%X)",
            "%(§)",
        ],
        scraps: "% % %* ( ( ) ) , ' @ 1 9 - A DEFINE SET IF THEN ELSE FI WHILE REPEAT MATCH SUBSTR EVAL LOCAL EXIT AND $INCLUDE",
        names: ("M", "K"),
    },
    Grammar {
        language: "ml1",
        frame: "MCSKIP MT,<>\nMCINS %.\nMCDEF M WITHS ( ) AS <[%A1.%T2.]>\n\
                MCDEF TWICE END AS <MCSET T1=0\n%L1.%A1. MCSET T1=T1+1\nMCGO L1 UNLESS T1 EN 2\n>\n§",
        words: &[
            "a ",
            "\n",
            "%P1.",
            "MCSET P1=P1+1\n",
            "MCNOTE hello\n",
            "%A9.",
            "MCLENG(abc)",
            "MCSUB(abc,2,P1)",
            "END ",
        ],
        forms: &[
            "§§",
            "§§§",
            "M(§)",
            "TWICE § END ",
            "<§>",
            "MCDEF <D> AS <§>\nD ",
            "MCDEFG <E ;> AS <§%WA1.>\nE §;",
            "M(§",
        ],
        scraps: "MCDEF MCINS MCSKIP MCWARN MCSET MCGO MCALTER MCPVAR AS WITHS OPT OR ALL N1 NL IF EN VARS % . < > = MT, L1 T1 S1 A1 1 X",
        names: ("M", "P1"),
    },
    Grammar {
        language: "stdl",
        frame: "#DEFINE m k + n\n#DEFINE n m 1\n§",
        words: &[
            "a m\n",
            "k \"m\" ! m\n",
            "#DEFINE k 1\n",
            "#UNDEF k\n",
            "#DEFINE k 2\n",
            "#ENDIF\n",
            "\n",
        ],
        forms: &[
            "§§",
            "§§§",
            "#IFDEF k\n§#ELSE\n§#ENDIF\n",
            "#IF k > 1\n§#ELIF DEFINED (k)\n§#ENDIF\n",
        ],
        scraps: "#DEFINE #UNDEF #IF #ELIF #ELSE #ENDIF #IFDEF #INCLUDE DEFINED NOT AND ( ) \" ! - / 0 9223372036854775807 a b",
        names: ("m", "k"),
    },
    Grammar {
        language: "u",
        frame: "?macro <? M:expr ( ?x:expr ) ?> -> <? ?x * ?x ?>\n\
                ?macro <? All:expr [ ?xs:rep<? ?x:expr ?><? , ?> ] ?> -> <? f( ?xs<? M(?x) ?><? , ?> ) ?>\n\
                ?macro <? keep:block ?e:expr ; ?> -> <? auto ??kept= ?e; ?>\nfn F() {\nkeep §;\nreturn §;\n}\n",
        words: &["a", "1", "a.b[0]", "M", "\"M(\""],
        forms: &["§ + §", "M(§)", "All[§,\n§]", "(§)", "g(§, §)", "M(§, §)"],
        scraps: "?macro <? ?> -> M : expr block ident ty rep opt ? ?? x ( ) { } [ ] </ /> , ; = fn auto if struct \" /* // import",
        names: ("M", "x"),
    },
];

fn fill(form: &str, parts: &[String]) -> String {
    let mut pieces = form.split('§');
    let first = pieces.next().unwrap().to_owned();
    pieces
        .zip(parts)
        .fold(first, |text, (piece, part)| text + part + piece)
}

impl Grammar {
    /// Mostly sound programs, with an error here and there.
    pub fn programs(&'static self) -> impl Strategy<Value = String> {
        let text = select(self.words)
            .prop_map(String::from)
            .prop_recursive(4, 40, 3, |inner| {
                (select(self.forms), [inner.clone(), inner.clone(), inner])
                    .prop_map(|(form, parts)| fill(form, &parts))
            });
        prop::collection::vec(text, 6).prop_map(|parts| match self.frame.matches('§').count() {
            1 => fill(self.frame, &[parts.concat()]),
            _ => fill(self.frame, &parts),
        })
    }

    /// Scraps and odd characters, sometimes after the frame's definitions.
    pub fn rubbish(&'static self) -> impl Strategy<Value = String> {
        let odd = [
            " ", " ", " ", " ", "\n", "\n", "\t", "\0", "\x1B", "é", "表", "\u{301}",
        ];
        let scraps: Vec<&str> = self.scraps.split(' ').chain(odd).collect();
        let scrap = prop_oneof![20 => select(scraps).prop_map(String::from), 1 => any::<char>().prop_map(String::from)];
        (any::<bool>(), prop::collection::vec(scrap, 0..60)).prop_map(|(is_framed, scraps)| {
            match is_framed {
                true => fill(self.frame, &[scraps.concat(), scraps.join(" ")]),
                false => scraps.concat(),
            }
        })
    }
}
