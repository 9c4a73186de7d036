// `.ci/aarch64` preloads this to imitate a sandbox. The variable REFUSE names the system call that fails.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>

static int refuses(const char *call) {
  if (strcmp(getenv("REFUSE"), call) != 0) return 0;
  errno = EPERM;
  return 1;
}

// AArch64 passes variadic arguments as it does any others.
long syscall(long number, long a, long b, long c, long d, long e, long f) {
  long (*real)(long, ...) = dlsym(RTLD_NEXT, "syscall");
  return number == SYS_membarrier && refuses("membarrier") ? -1 : real(number, a, b, c, d, e, f);
}

int mprotect(void *start, size_t length, int protection) {
  if (protection & PROT_EXEC && refuses("mprotect")) return -1;
  return syscall(SYS_mprotect, (long)start, length, protection, 0, 0, 0);
}
