fn main() -> std::process::ExitCode {
    macrodbg::cli::main()
}
