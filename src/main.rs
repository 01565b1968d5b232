fn main() -> std::process::ExitCode {
    ifcls::run()
}
