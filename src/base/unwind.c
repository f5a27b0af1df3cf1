/* GCC has no __try, so the frames of Windows' structured exception handling are set up by hand. */
#include "base/unwind.h"

#ifdef _WIN32
#include <windows.h>

struct guard {
    void (*on_unwind)(void *);
    void *context;
};

static EXCEPTION_DISPOSITION pass_exception(const EXCEPTION_RECORD *exception, struct guard *guard)
{
    void (*on_unwind)(void *) = guard->on_unwind;

    if (on_unwind && (exception->ExceptionFlags & (EXCEPTION_UNWINDING | EXCEPTION_EXIT_UNWIND))) {
        /* A second exception, from the clean-up itself, passes this frame again. */
        guard->on_unwind = NULL;
        on_unwind(guard->context);
    }
    return ExceptionContinueSearch;
}
#endif

#if defined(_WIN64)
/* The guard lies above the four slots that a caller leaves for the arguments of its callee. */
enum {
    GUARD_OFFSET = 32,
};

__attribute__((used)) static EXCEPTION_DISPOSITION handle_exception(EXCEPTION_RECORD *exception, void *frame,
                                                                    CONTEXT *registers, void *dispatcher)
{
    return pass_exception(exception, (struct guard *)((char *)frame + GUARD_OFFSET));
}

/* The `nop` keeps the return address out of the epilogue, where Windows calls no handler. */
__asm__(".text\n"
        ".globl call_guarded\n"
        ".def call_guarded; .scl 2; .type 32; .endef\n"
        ".seh_proc call_guarded\n"
        "call_guarded:\n"
        "    subq $56, %rsp\n"
        "    .seh_stackalloc 56\n"
        "    .seh_endprologue\n"
        "    .seh_handler handle_exception, @unwind\n"
        "    movq %rdx, 32(%rsp)\n"
        "    movq %r8, 40(%rsp)\n"
        "    movq %rcx, %rax\n"
        "    movq %r8, %rcx\n"
        "    call *%rax\n"
        "    nop\n"
        "    addq $56, %rsp\n"
        "    ret\n"
        ".seh_endproc\n");
#elif defined(_WIN32)
/* A link in the thread's chain of handlers, whose head is the first word of the segment FS. */
struct handler_frame {
    struct handler_frame *outer;
    EXCEPTION_DISPOSITION (*handler)(EXCEPTION_RECORD *, struct handler_frame *, CONTEXT *, void *);
    struct guard guard;
};

static EXCEPTION_DISPOSITION handle_exception(EXCEPTION_RECORD *exception, struct handler_frame *frame,
                                              CONTEXT *registers, void *dispatcher)
{
    return pass_exception(exception, &frame->guard);
}

void call_guarded(void (*body)(void *), void (*on_unwind)(void *), void *context)
{
    struct handler_frame frame = {.handler = handle_exception, .guard = {on_unwind, context}};

    __asm__ volatile("movl %%fs:0, %0" : "=r"(frame.outer));
    __asm__ volatile("movl %0, %%fs:0" : : "r"(&frame) : "memory");
    body(context);
    __asm__ volatile("movl %0, %%fs:0" : : "r"(frame.outer) : "memory");
}
#else
/* A native build runs no window procedure. */
void call_guarded(void (*body)(void *), void (*on_unwind)(void *), void *context)
{
    body(context);
}
#endif
