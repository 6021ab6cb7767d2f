//! Runs the module under Node twice: `under-node MODULE GATEWAY`.
//!
//! It makes the bindings itself, since all of `wasm-bindgen-cli` takes minutes to build.

use std::error::Error;
use std::io::{self, Read, Write};
use std::net::TcpListener;
use std::process::Command;
use std::{env, thread};

const EXPECTED: &str = "\
tea/1: Ordered 1 of tea.
tea/5: Would 2 of tea do?
tea/0: Check the form. qty: Order at least one.
tickets/1: Try again in 30s.
wine/1: Please sign in.
cake/1: Something went wrong (502 Bad Gateway).
flood: 1048576 bytes kept
envelope is of today: true
wait ends on day 47482
server function: Would 2 of tea do?
trace id: ";

fn main() -> Result<(), Box<dyn Error>> {
    let [_, module, gateway] = &Vec::from_iter(env::args())[..] else {
        return Err("usage: under-node MODULE GATEWAY".into());
    };
    wasm_bindgen_cli_support::Bindgen::new().input_path(module).nodejs(true)?.generate("bound")?;

    let flood = flood()?;
    let call = "require('./bound/browser').run(...process.argv.slice(1), Date.now() / 1000)";
    let script = format!("{call}.then(console.log)");
    let mut trace_ids = Vec::new();
    for _ in 0..2 {
        let output = Command::new("node").args(["-e", &script, gateway, &flood]).output()?;
        io::stderr().write_all(&output.stderr)?;
        let printed = String::from_utf8(output.stdout)?;
        print!("{printed}");
        trace_ids.push(printed.strip_prefix(EXPECTED).ok_or("not what was expected")?.to_owned());
    }
    assert_ne!(trace_ids[0], trace_ids[1], "each instance must make trace ids of its own");
    Ok(())
}

/// Sends 2 MiB of a failure and then stalls, so only a client that stops reading ever returns.
fn flood() -> io::Result<String> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let url = format!("http://{}", listener.local_addr()?);
    let answer = [b"HTTP/1.1 500 Oops\r\n\r\n".as_slice(), &vec![b'a'; 2 << 20]].concat();
    thread::spawn(move || {
        for mut socket in listener.incoming().flatten() {
            _ = socket.read(&mut [0; 4096]).and_then(|_| socket.write_all(&answer));
            _ = io::copy(&mut socket, &mut io::sink());
        }
    });
    Ok(url)
}
