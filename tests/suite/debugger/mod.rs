//! The debugger, which is the same for every language. Most cases are in MP, since it is the
//! shortest to write.

mod checking;
mod commands;
mod history;
mod loops;
mod moving;
mod stopping;
mod tracing;
mod whole_run;

/// OUTER calls INNER twice, and is called twice.
const NESTED: &str = "\
@MACRO(INNER(X))(<@X>)@'
@MACRO(OUTER(N))(a
@INNER(@N)
b@SET(LAST,@N)@INNER(0)
)@'
@OUTER(1)
@OUTER(2)
end
";
