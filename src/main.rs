//! The `passband` program.

fn main() -> color_eyre::Result<std::process::ExitCode> {
    color_eyre::install()?;
    // Once glibc has freed a block this large it stops handing smaller ones back to the system, which
    // spares the fits a fifth of their time in page faults. The block is never touched.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(2 << 20)));
    Ok(passband::run())
}
