//! The two functions that JavaScript provides; `npm/src/launch.js` is their other side.
//!
//! They are sound to call because the host only reads the ranges that it is given, and `receive`
//! writes just as many bytes as the last `send` announced.
#![allow(unsafe_code)]

#[link(wasm_import_module = "lambdac")]
unsafe extern "C" {
    /// Gives the length of the reply, or its complement if that tells of an error.
    fn send(request: *const u8, request_length: usize, bytes: *const u8, length: usize) -> isize;
    fn receive(reply: *mut u8);
}

pub fn exchange(request: &str, bytes: &[u8]) -> Result<Vec<u8>, Vec<u8>> {
    // SAFETY: both ranges are borrowed for the call.
    let answer = unsafe { send(request.as_ptr(), request.len(), bytes.as_ptr(), bytes.len()) };
    let mut reply = vec![0; if answer < 0 { !answer } else { answer }.cast_unsigned()];
    // SAFETY: it has the length that `send` announced.
    unsafe { receive(reply.as_mut_ptr()) };
    if answer < 0 { Err(reply) } else { Ok(reply) }
}
