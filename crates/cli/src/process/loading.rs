//! Loading OpenBLAS with one thread. The solver asks for more when it has a matrix to factor.
//!
//! As it is loaded, OpenBLAS starts a thread for each core and maps 128 MiB for each, and if that
//! fails it tries for ever. Only the environment can prevent it, and `main` is too late. The loader
//! runs `.preinit_array` before any library's constructor, but the C library then discards changes
//! to the environment. So the program starts itself again from there, with the right one.

use std::ffi::{CStr, c_char, c_int};
use std::ptr;

use super::allocator::refuse;

const SETTINGS: [&CStr; 2] = [c"OPENBLAS_NUM_THREADS=1", c"OMP_NUM_THREADS=1"];

/// OpenBLAS's `BUFFER_SIZE`, and a margin for the other libraries' constructors.
const FIRST_BUFFER: usize = 130 << 20;
/// What `openblas_get_parallel` returns in the OpenMP build, which maps a buffer as it is loaded.
const OPENMP: c_int = 2;

type Texts = *const *const c_char;

unsafe extern "C" {
    safe fn openblas_get_parallel() -> c_int;
}

#[used]
#[unsafe(link_section = ".preinit_array")]
static BEFORE_LIBRARIES: unsafe extern "C" fn(c_int, Texts, Texts) = before_libraries;

/// # Safety
///
/// Both lists must be C strings up to a null pointer, as the loader's are.
unsafe extern "C" fn before_libraries(_: c_int, arguments: Texts, environment: Texts) {
    // SAFETY: the walk stops at the null pointer, and each entry before it is a C string.
    let entry = |index| unsafe {
        (*environment.add(index))
            .as_ref()
            .map(|c| CStr::from_ptr(c))
    };
    let given: Vec<&CStr> = (0..).map_while(entry).collect();
    let is_set = |setting: &&CStr| given.iter().find(|v| name(v) == name(setting)) == Some(setting);
    // SAFETY: this only reads the kernel's record of how the process was started.
    let [program, loader] =
        [libc::AT_EXECFN, libc::AT_BASE].map(|key| unsafe { libc::getauxval(key) });
    // With no loader on record, the loader itself was the command, and its flags would be lost.
    if !SETTINGS.iter().all(is_set) && program != 0 && loader != 0 {
        let is_other = |variable: &&CStr| SETTINGS.iter().all(|s| name(s) != name(variable));
        let variables = given.iter().copied().filter(is_other).chain(SETTINGS);
        let variables: Vec<_> = variables.map(CStr::as_ptr).chain([ptr::null()]).collect();
        // SAFETY: the path is the kernel's C string, and both lists end with a null pointer. If the
        // call returns, the program goes on with OpenBLAS's own number of threads, which is safe.
        unsafe { libc::execve(program as *const c_char, arguments, variables.as_ptr()) };
    }
    if openblas_get_parallel() == OPENMP && !can_map(FIRST_BUFFER) {
        refuse(
            "error: this build of OpenBLAS needs 128 MiB of memory to start. Allow more memory, or use its pthread build\n",
        );
    }
}

fn name(variable: &CStr) -> Option<&[u8]> {
    variable.to_bytes().split(|&byte| byte == b'=').next()
}

fn can_map(bytes: usize) -> bool {
    let (access, kind) = (
        libc::PROT_READ | libc::PROT_WRITE,
        libc::MAP_PRIVATE | libc::MAP_ANONYMOUS,
    );
    // SAFETY: a new mapping is made, and removed without being touched.
    unsafe {
        let start = libc::mmap(ptr::null_mut(), bytes, access, kind, -1, 0);
        start != libc::MAP_FAILED && libc::munmap(start, bytes) == 0
    }
}
