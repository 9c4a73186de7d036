//! Executable memory, and the call into it. No page is ever both writable and executable.
//!
//! Running a unit is sound because:
//!
//! 1. **Code.** An [`EntryPoint`] is only made for code that this [`Code`] has finalised. The tier uses
//!    it at once, and drops its `Code` only between programs.
//! 2. **Context.** The caller has just described the heap and the stack in the context. A helper
//!    never resizes the stack. One that allocates describes the heap again before it returns, and after `deoptimize`
//!    no unit touches the heap.
//! 3. **Stack and heap.** A unit makes the accesses that the machine's inner loop would, under the
//!    invariants of `machine/unchecked.rs`. It omits a check only where range analysis, or an earlier
//!    check, has shown that it holds.
//! 4. **The processor's stack.** Each call that is not a tail call uses up at least one slot of
//!    room, and `EntryPoint::depth` allows only as many as fit if each takes the largest frame.
//! 5. **Aliasing.** Rust holds no reference to what a unit changes but the activation, which only the
//!    helpers use.
//! 6. **The instruction cache.** Each unit gets fresh pages, which never change once they are executable. Finalising
//!    flushes them from the cache, which AArch64 does not keep coherent.
#![allow(unsafe_code)]

use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, ModuleError, default_libcall_names};

use super::context::Context;
use super::emit::{self, EmptyFunction};
use crate::eval::value::Value;
use crate::stack;

/// The return address and the saved frame pointer. Cranelift counts the rest of a frame, with its saved registers.
const FRAME_RECORD: usize = 16;

/// Each unit gets fresh pages. If all began at the start of one, they would compete for the same few entries of the
/// processor's caches and branch predictors. So each starts an odd number of cache lines further in than the last.
const STAGGER: usize = 13 * 64;
const PAGE: usize = 4096;

pub struct Code {
    /// `None` only while it is dropped.
    module: Option<JITModule>,
    scratch: cranelift_codegen::Context,
    builder_scratch: FunctionBuilderContext,
    trampoline: usize,
    largest_frame: usize,
    /// Where in its page the latest unit starts.
    offset: usize,
    /// Whether the system has refused to make memory executable.
    is_refused: bool,
}

/// The entry point of a unit.
pub struct EntryPoint {
    trampoline: usize,
    unit: usize,
    /// The most room that the unit may be given, so that its calls fit on the processor's stack.
    pub depth: usize,
}

/// Whether to try making code at all. Most systems refuse with an error, which `Code` handles when it comes.
fn system_allows_code() -> bool {
    cfg_select! {
        // A process whose signature is enforced, as under the hardened runtime, is killed when it runs unsigned code.
        target_os = "macos" => {
            // These are from XNU's `codesign.h` and `cs_blobs.h`.
            const CS_OPS_STATUS: u32 = 0;
            const CS_ENFORCEMENT: u32 = 0x1000;
            const CS_RUNTIME: u32 = 0x1_0000;
            unsafe extern "C" {
                fn csops(process: libc::pid_t, operation: u32, answer: *mut libc::c_void, size: usize) -> libc::c_int;
            }
            let mut flags = 0_u32;
            // SAFETY: the call only writes the four bytes of `flags`.
            let status = unsafe { csops(libc::getpid(), CS_OPS_STATUS, (&raw mut flags).cast(), size_of::<u32>()) };
            status == 0 && flags & (CS_ENFORCEMENT | CS_RUNTIME) == 0
        }
        // Cranelift flushes the other cores' pipelines with `membarrier`, and panics if a sandbox forbids that.
        all(target_os = "linux", target_arch = "aarch64") => {
            let command = libc::MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED_SYNC_CORE;
            // SAFETY: the call takes no pointer, and only lets this process use the barrier.
            unsafe { libc::syscall(libc::SYS_membarrier, command, 0, 0) == 0 }
        }
        _ => true,
    }
}

impl Code {
    /// `None` if this processor or this system cannot run machine code of ours.
    pub fn new() -> Option<Self> {
        if !system_allows_code() {
            return None;
        }
        let mut flags = settings::builder();
        let verifies = if cfg!(debug_assertions) { "true" } else { "false" };
        let choices = [
            ("opt_level", "speed"),
            ("enable_verifier", verifies),
            ("enable_pinned_reg", "true"),
            ("preserve_frame_pointers", "true"),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("unwind_info", "false"),
        ];
        choices.into_iter().for_each(|(name, value)| flags.set(name, value).expect("Cranelift has the setting"));
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        let module = JITModule::new(JITBuilder::with_isa(isa, default_libcall_names()));
        let (scratch, signature) = (module.make_context(), emit::foreign_signature(module.target_config(), 3));
        let builder_scratch = FunctionBuilderContext::new();
        let mut code = Self {
            module: Some(module),
            scratch,
            builder_scratch,
            trampoline: 0,
            largest_frame: 0,
            offset: 0,
            is_refused: false,
        };
        code.trampoline = code.define_with(signature, |function| {
            emit::trampoline(function);
            true
        })?;
        Some(code)
    }

    /// Compiles a unit with so many `parameters`, and gives its address. `build` is called again until it gives
    /// `true`.
    pub fn define(&mut self, parameters: usize, build: impl FnMut(EmptyFunction) -> bool) -> Option<usize> {
        self.define_with(emit::unit_signature(parameters), build)
    }

    fn define_with(
        &mut self,
        signature: cranelift_codegen::ir::Signature,
        mut build: impl FnMut(EmptyFunction) -> bool,
    ) -> Option<usize> {
        let module = self.module.as_mut().filter(|_| !self.is_refused)?;
        let padding = module.declare_anonymous_function(&signature).ok()?;
        self.offset = (self.offset + STAGGER) % PAGE;
        module.define_function_bytes(padding, 1, &[0; PAGE][..self.offset], &[]).ok()?;
        let id = module.declare_anonymous_function(&signature).ok()?;
        loop {
            module.clear_context(&mut self.scratch);
            self.scratch.func.signature = signature.clone();
            let itself = module.declare_func_in_func(id, &mut self.scratch.func);
            let builder = FunctionBuilder::new(&mut self.scratch.func, &mut self.builder_scratch);
            if build(EmptyFunction { builder, itself, target: module.target_config() }) {
                break;
            }
        }
        let defined = stack::with_plenty(|| module.define_function(id, &mut self.scratch).map_err(Box::new));
        debug_assert!(
            !matches!(defined.as_ref().map_err(Box::as_ref), Err(ModuleError::Compilation(_))),
            "{defined:?}"
        );
        defined.ok()?;
        let frame = self.scratch.compiled_code()?.buffer.frame_layout()?.frame_to_fp_offset;
        self.largest_frame = self.largest_frame.max(frame as usize + FRAME_RECORD);
        self.is_refused = module.finalize_definitions().is_err();
        (!self.is_refused).then(|| module.get_finalized_function(id).expose_provenance())
    }

    /// `unit` is an address that `define` gave.
    #[inline]
    pub fn entry_point(&self, unit: usize, deepest: usize) -> EntryPoint {
        // Three frames are set aside: the trampoline's, the first unit's, and that of a callee that finds no room.
        let depth = (stack::spare() / self.largest_frame).saturating_sub(3).min(deepest);
        EntryPoint { trampoline: self.trampoline, unit, depth }
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: by invariant 1, nothing is running and no entry point is left.
            unsafe { module.free_memory() }
        }
    }
}

impl EntryPoint {
    /// Runs the unit in the frame that has so much `room`. `activation` is what the helpers expect.
    #[inline]
    pub fn run<T>(self, context: *mut Context, activation: &mut T, room: usize) -> Value {
        type Trampoline = extern "C" fn(*mut Context, usize, usize) -> u64;
        // SAFETY: `emit::trampoline` has this signature, and the invariants above hold.
        unsafe {
            (*context).activation = std::ptr::from_mut(activation).expose_provenance();
            let trampoline: Trampoline = std::mem::transmute(std::ptr::with_exposed_provenance::<u8>(self.trampoline));
            Value(trampoline(context, self.unit, room))
        }
    }
}
