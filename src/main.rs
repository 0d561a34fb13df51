fn main() -> std::process::ExitCode {
    pdec::command_line()
}
