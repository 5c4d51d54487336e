fn main() -> std::process::ExitCode {
    tinalens::cli::run()
}
